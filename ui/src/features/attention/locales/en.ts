const en = {
  title: "Needs attention",
  all: "All",
  problems: "Problems",
  columns: {
    payer: "Payer",
    amount: "Amount",
    state: "Status",
    why: "What happened",
    actions: "Actions",
  },
  charge: "#{{number}} · due {{day}}",
  empty: "Nothing needs you",
  emptyHint: "Failed, unknown and held charges appear here, each with its next step.",
  openAccount: "Open account",
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    attention: typeof en;
  }
}
