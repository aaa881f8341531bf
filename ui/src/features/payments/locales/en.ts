const en = {
  title: "Payment requests",
  one: "Payment request",
  empty: "No payment requests yet",
  emptyHint:
    "Requests for one-off payments, and for those taken while saving a card or alias, appear here, paid or not.",
  facts: {
    payer: "Payer",
    amount: "Amount",
    status: "Status",
    what: "For",
    method: "Paid by",
    started: "Started",
    deadline: "Payable until",
    taxId: "Tax id",
    settles: "Settles",
    instrument: "Instrument",
    reference: "Reference at the provider",
    providerId: "Provider’s id",
    code: "Provider’s code",
  },
  purpose: { one_off: "One-off", first_charge: "First charge", fee: "Separate fee" },
  method: {
    blik_code: "BLIK code",
    blik_link: "BLIK link",
    blik_alias: "BLIK one-click",
    card: "Card",
    bank_transfer: "Bank transfer",
  },
  charge: "Charge #{{number}} of its subscription",
  claimable: "The first charge of the next subscription to use its instrument",
  openReceived: "See where the money went",
  openAlias: "Open the alias",
  notUnique: "The alias is registered more than once. Choose one on its page, then charge again.",
  wrongCode: "The BLIK code was wrong or too old",
  noMandates: "The bank has no recurring BLIK for this payer",
  link: "Send this link to the payer, or let them scan it.",
  unknown: "It is not known whether this was paid",
  unknownHint: "It is never sent again. Look for its reference in the provider’s portal.",
  actions: {
    refresh: "Refresh",
    cancel: "Cancel payment",
    fee: "Mark as a separate fee",
    retain: "Keep it",
    charged: "It was paid",
    notCharged: "It was not paid",
  },
  ask: {
    cancel: "Cancel the payment of {{amount}} by {{name}}?",
    fee: "Make the {{amount}} from {{name}} a separate fee?",
    retain: "Keep the {{amount}} from {{name}}?",
    charged: "Record that {{name}} paid {{amount}}?",
    notCharged: "Record that {{name}} did not pay {{amount}}?",
  },
  consequence: {
    cancel: "The payer can no longer pay it.",
    fee: "A subscription on its instrument will then be charged in full from its first date.",
    retain: "What is left of it is marked handled, and leaves Needs attention.",
    charged: "It counts as collected, and settles its subscription’s charge if it has one.",
    notCharged: "A subscription charge that waited for it is sent.",
  },
  keep: "Leave it",
  holdings: { instruments: "Instruments" },
  saved: {
    label: "Instrument",
    new: "Enter a new one",
    settles: "The {{amount}} paid when it was saved settles the first charge.",
  },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    payments: typeof en;
  }
}
