const en = {
  title: "Engine API",
  hint: "Lets your shop create and manage subscriptions with the requests of Tpay’s recurring engine, and tells it how each attempt ended.",
  enabled: "Answer the engine API",
  enabledHint: "At the listener’s address, which is set under Notifications.",
  off: "Off",
  access: {
    title: "Access",
    hint: "A token works for one account. Anyone who has it can start and cancel its subscriptions.",
    noAccounts: "Add a Tpay or TBC account first",
    allowPrivate: "Allow callbacks to this computer and private networks",
  },
  tokens: {
    none: "No tokens",
    add: "New token",
    addTitle: "New token for {{account}}",
    name: "What will use it",
    create: "Create token",
    created: "Created {{date}}",
    shownTitle: "Copy the token now",
    shown: "It cannot be shown again. The shop sends it as a bearer token.",
    revoke: "Revoke",
    revokeTitle: "Revoke token {{masked}}?",
    revokeText: "It stops working at once. Subscriptions that it created are still charged.",
    revokeConfirm: "Revoke token",
  },
  secret: {
    show: "Show signing secret",
    title: "Signing secret of {{account}}",
    hint: "The shop checks each callback’s signature with it. It stays on this computer, and is not in backups.",
    renew: "Replace it",
    renewTitle: "Replace the signing secret?",
    renewText: "The shop will refuse callbacks until it has the new one. They are sent again.",
    renewConfirm: "Replace secret",
  },
  callbacks: {
    title: "Callbacks",
    hint: "Each is sent again until the shop acknowledges it, for a week.",
    empty: "None so far",
    allDelivered: "All are delivered",
    undelivered: "Only those not delivered",
    time: "Time",
    about: "About",
    delivery: "Delivery",
    actions: "Actions",
    attempt: "Charge {{iteration}}, attempt {{attempt}}: {{result}}",
    next: "Next try {{time}}.",
    resend: "Resend",
    resendAll: "Resend undelivered",
    queued: "Queued to be sent.",
    nothingQueued: "Nothing is waiting to be delivered.",
    status: { waiting: "Waiting", delivered: "Delivered", given_up: "Given up" },
  },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    api: typeof en;
  }
}
