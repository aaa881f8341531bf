const en = {
  badge: "Demo",
  explanation: "Made-up payers and simulated banks. No real money moves.",
  clock: "The demo’s clock",
  forward: { day: "+1 day", week: "+1 week", month: "+1 month" },
  reset: "Reset",
  resetTitle: "Reset the demo?",
  resetBody:
    "Your changes to the demo are erased and its clock returns to today. Your real records are not touched.",
  resetConfirm: "Reset the demo",
  leave: "Leave demo",
  open: "Try the demo",
  building: "Charging a year of made-up history…",
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    demo: typeof en;
  }
}
