const en = {
  title: "Overview",
  today: "What needs you today",
  allClear: "Nothing needs you today.",
  seeAll: "See all ({{total, number}})",
  money: "Money",
  collected: "Collected this month",
  dueSoon: "Due in 30 days",
  atRisk: "At risk",
  recovered: "Recovered this month",
  year: "Collected in the last 12 months",
  empty: "No figures yet",
  emptyHint: "Add or import subscriptions, and this page shows what is collected and what is due.",
  accounts: "Accounts",
  lastRun: "Duebook last looked for due charges {{time}}.",
  neverRun: "Duebook has not looked for due charges yet.",
  healthy: "Working",
  stopped: "Stopped",
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    overview: typeof en;
  }
}
