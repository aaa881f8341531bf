const en = {
  title: "Welcome to Duebook",
  lead: "Collect recurring payments from your own computer, and see at a glance which ones need you.",
  demo: {
    title: "Look around first",
    body: "A shop with made-up payers, a year of history and a clock that you can move. It needs no account and no network.",
  },
  connect: {
    title: "Start collecting",
    body: "Enter the keys from your payment provider, test the connection, then import or type in your subscriptions.",
    action: "Connect a provider",
  },
  moving: "Moving from another computer?",
  restore: "Restore a backup",
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    welcome: typeof en;
  }
}
