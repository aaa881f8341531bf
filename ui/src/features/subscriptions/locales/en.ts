const en = {
  title: "Subscriptions",
  new: "New subscription",
  import: "Import",
  search: "Search subscriptions",
  searchHint: "Search name, e-mail or reference",
  status: "Status",
  anyStatus: "Any status",
  account: "Account",
  anyAccount: "All accounts",
  total_one: "{{count, number}} subscription",
  total_other: "{{count, number}} subscriptions",
  columns: { payer: "Payer", amount: "Amount", next: "Next charge", recent: "Recent results" },
  mark: "#{{number}}: {{state}}",
  problem: "Problem",
  empty: "No subscriptions yet",
  emptyHint: "Type in the first one, or import the ones you have from a file.",
  noMatch: "No subscription matches",
  noMatchHint: "Try fewer words, or look in every status and account.",
  clear: "Clear search and filters",
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    subscriptions: typeof en;
  }
}
