const en = {
  tab: "Refunds",
  action: "Refund",
  check: "Check with the provider",
  checked: "The refunds are up to date.",
  state: {
    refund: {
      pending: "Refunding",
      done: "Refunded",
      failed: "Not refunded",
      unknown: "Refund unknown",
    },
    chargeback: {
      pending: "Disputed",
      done: "Charged back",
      failed: "Dispute ended",
      unknown: "Disputed",
    },
  },
  why: {
    unknown: "The provider’s answer was lost",
    refund: {
      pending: "The provider is paying it out",
      done: "The money went back to the payer",
      failed: "The provider did not make the refund",
    },
    chargeback: {
      pending: "The payer disputes it with their bank",
      done: "The payer’s bank took the money back",
      failed: "The dispute is over and the money stays",
    },
    found: "Made outside Duebook",
  },
  line: "{{amount}} on {{day}}",
  ofCharge: "#{{number}} · {{day}}",
  asking: "Asking the provider again {{time}}",
  dialog: {
    title: "Refund {{name}}?",
    refused: "This payment cannot be refunded now",
    paid: "Paid",
    returned: "Gone back already",
    amount: "Amount to refund",
    atMost: "At most {{amount}}",
    body: "The money goes back the way it came, and is never charged again. This cannot be undone.",
    confirm: "Refund {{amount}}",
  },
  result: {
    done: "The money was refunded.",
    pending: "The provider accepted the refund.",
    failed: "The provider did not make the refund.",
    unknown: "The provider’s answer was lost. The refund is in Needs attention.",
  },
  settle: {
    action: "Settle",
    title: "Did {{name}} get {{amount}} back?",
    body: "Duebook never sends such a refund again. Look for it under this payment in the provider’s portal:",
    refunded: "Refunded",
    refundedHint: "The refund is there.",
    notRefunded: "Not refunded",
    notRefundedHint: "There is no such refund, or it failed. You can then make it again.",
    choose: "Choose Refunded or Not refunded.",
    confirm: "Record the result",
    done: "The result was recorded.",
  },
  review: "Mark reviewed",
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    refunds: typeof en;
  }
}
