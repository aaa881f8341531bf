const en = {
  title: "Notifications",
  listener: {
    title: "Listener",
    hint: "Optional. Duebook asks the providers for every result anyway, and a notification only makes it ask sooner. The one thing that needs it is saving a new card at Tpay.",
    enabled: "Listen for notifications",
    address: "Address on this computer",
    addressHint: "127.0.0.1 can be reached only from here.",
    publicUrl: "Public address",
    publicHint: "The HTTPS address of a tunnel or reverse proxy that forwards to the listener.",
    off: "Off",
    listening: "Listening on {{address}}",
    failed: "Not listening",
  },
  addresses: {
    title: "Addresses for the providers",
    tpay: "Enter it in Tpay’s merchant panel under Settings, Notifications.",
    tbc: "Register it as the callback address in TBC Bank’s merchant dashboard.",
    noPublic: "Enter a public address above to get this account’s.",
    merchantId: "Tpay merchant ID",
    merchantHint: "Messages for any other merchant are refused.",
    saveId: "Save ID",
  },
  received: {
    title: "Latest notifications",
    hint: "Tpay’s signed messages, and what was refused since Duebook started.",
    empty: "None so far",
    time: "Time",
    account: "Account",
    kind: "About",
    outcome: "What came of it",
    refused: "Not taken",
    deliveries: "Received {{count, number}} times.",
  },
  kinds: {
    transaction: "Payment",
    test: "Test",
    alias: "BLIK alias",
    tokenization: "New card",
    token_update: "Card change",
    recurring: "Subscription",
    other: "Other",
  },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    notifications: typeof en;
  }
}
