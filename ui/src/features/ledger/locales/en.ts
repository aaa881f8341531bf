const en = {
  title: "Payments",
  one: "Payment",
  open: "Open the payment",
  count_one: "{{count, number}} payment",
  count_other: "{{count, number}} payments",
  search: "Search payments",
  searchHint: "Provider’s id, name or reference",
  onlyRecorded: "Recorded by hand",
  byHand: "Recorded by hand",
  empty: "No payments yet",
  emptyHint: "All money that arrives appears here, with the transfers and cash that you record.",
  noMatch: "No payment matches",
  noMatchHint: "Only money that arrived is here. A failed charge is on its subscription’s page.",
  amount: "Amount",
  date: "Date",
  paidBy: "Paid by",
  note: "Note",
  source: "Source",
  total: "Total",
  credit: "Credit",
  charge: "Charge #{{number}}",
  charges_one: "{{count, number}} charge",
  charges_other: "{{count, number}} charges",
  method: {
    card: "Card",
    blik: "BLIK",
    ach: "Bank debit",
    transfer: "Transfer",
    cash: "Cash",
    other: "Other",
  },
  origin: {
    attempt: "Collected by the provider",
    one_off: "A payment request",
    person: "Recorded by hand",
  },
  status: {
    received: "Received",
    undone: "Undone",
    reversed: "Reversed",
    returned: "Refunded",
    partlyReturned: "Part refunded",
  },
  void: {
    undone: "This payment was undone. It pays nothing, and counts in no report.",
    reversed: "The bank took this payment back. What it had paid became owed again.",
  },
  parts: {
    title: "Where it went",
    credit: "Stays as credit",
    setAside: "Overpaid, and waits for you",
    handled: "A fee, or marked handled",
    givenBack: "Given back",
  },
  effects: {
    pays: "Pays charge #{{number}}",
    owed: "Owed afterwards",
    credit: "Credit afterwards",
  },
  standing: {
    owed: "{{amount}} is owed.",
    credit: "Nothing is owed, and the credit is {{amount}}.",
    even: "Nothing is owed.",
  },
  record: {
    action: "Record payment",
    title: "Record a payment from {{name}}",
    date: "Received on",
    noPreview: "Enter an amount and the day it arrived, to see what it pays.",
    confirm: "Record {{amount}}",
    done: "{{amount}} was recorded.",
  },
  undo: {
    action: "Undo payment",
    named: "Undo payment of {{amount}}",
    title: "Undo the payment of {{amount}} from {{name}}?",
    body: "The payment of {{date}} stays on record as undone, and no money moves. A charge that it had settled is owed again, and is not collected until you decide.",
    offCharge: "Comes off charge #{{number}}",
    offCredit: "Comes off the credit",
    done: "The payment was undone.",
  },
  handled: {
    action: "Mark credit handled",
    short: "Mark handled",
    title: "Is the {{amount}} credit of {{name}} settled?",
    body: "Mark it handled if you have paid it back yourself, or if it is yours to keep. It then pays no charge. This moves no money.",
    done: "The credit was marked as handled.",
  },
  overpaid: {
    keep: {
      action: "Keep as credit",
      title: "Keep {{amount}} as credit for {{name}}?",
      body: "It pays what is owed and then the next charges, before anything more is collected.",
      done: "The overpayment was kept as credit.",
    },
    handled: {
      action: "Mark handled",
      title: "Has {{name}} had {{amount}} back?",
      body: "Mark the overpayment handled if you have settled it outside Duebook. It then pays no charge. This moves no money.",
      done: "The overpayment was marked as handled.",
    },
  },
  resume: {
    body: "The subscription stopped over a debt that is settled, and stays stopped until you resume it.",
    later: "Not now",
  },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    ledger: typeof en;
  }
}
