const en = {
  title: "Needs attention",
  charges: "Charges",
  problems: "Problems",
  columns: {
    payer: "Payer",
    amount: "Amount",
    state: "Status",
    why: "What happened",
    actions: "Actions",
    choice: "Chosen",
    result: "Result",
    whyNot: "Why not",
  },
  charge: "#{{number}} · due {{day}}",
  empty: "Nothing needs you",
  emptyHint: "Failed, unknown and held charges appear here, each with its next step.",
  awaiting: {
    title_one: "{{count, number}} payer cannot be charged yet",
    title_other: "{{count, number}} payers cannot be charged yet",
    body: "They have given no card or consent. Open each subscription and send its payer a link.",
    action: "Show who",
  },
  openAccount: "Open account",
  search: "Search these charges",
  searchHint: "Name, e-mail or reference",
  due: "Due date",
  anyDate: "Any due date",
  reason: "Reason",
  anyReason: "Any reason",
  unreviewed: "Not reviewed",
  noMatch: "No charge matches these filters",
  matching: "{{shown, number}} of {{all, number}} charges shown",
  stopped: "The subscription has failed",
  choose: "Choose charge #{{number}} of {{name}}",
  chooseAll: "Choose all that match",
  review: {
    add: "Add a note, or mark as reviewed",
    title: "Note on {{name}}, {{amount}}",
    by: "Reviewed by {{operator}}",
    note: "Note",
    reviewed: "Reviewed",
    reviewedHint:
      "The mark comes off if the charge’s status changes. Nothing is charged or stopped.",
    save: "Save",
  },
  bulk: {
    chosen_one: "{{count, number}} charge chosen",
    chosen_other: "{{count, number}} charges chosen",
    more: "More actions on the chosen charges",
    total_one: "{{count, number}} charge, {{total}}",
    total_other: "{{count, number}} charges, {{total}} in all",
    left_one: "{{count, number}} other charge stays as it is. It is listed last, with the reason.",
    left_other:
      "{{count, number}} other charges stay as they are. They are listed last, with the reasons.",
    subscriptions_one: "{{count, number}} subscription",
    subscriptions_other: "{{count, number}} subscriptions",
    resumable_one: "{{count, number}} subscription has to be resumed first.",
    resumable_other: "{{count, number}} subscriptions have to be resumed first.",
    impossible: "This cannot be done to any of the chosen charges",
    results: "{{done, number}} of {{all, number}} done",
    dismiss: "Not now",
    retry: {
      action: "Retry",
      title: "Retry these charges now?",
      body: "Each payer is charged once more. Planned retries stay as they are.",
      done: "Retry requested",
    },
    approve: {
      action: "Approve",
      title: "Approve these held charges?",
      body: "Each payer is charged now.",
      done: "Approved",
    },
    skip: {
      action: "Skip",
      title: "Skip these held charges?",
      body: "They will never be collected. This cannot be undone.",
      done: "Skipped",
    },
    mark_reviewed: {
      action: "Mark reviewed",
      title: "Mark these charges as reviewed?",
      body: "Nothing is charged or stopped.",
      done: "Reviewed",
    },
    paid_elsewhere: {
      action: "Mark paid elsewhere",
      title: "Mark these charges as paid elsewhere?",
      body: "A payment of what is left is recorded for each, dated today. You can undo each on Payments.",
      done: "Paid elsewhere",
    },
    write_off: {
      action: "Write off",
      title: "Write off these charges?",
      body: "Their retries end and the money is given up. You can undo each on its timeline.",
      done: "Written off",
    },
    resume: {
      action: "Resume subscriptions",
      title: "Resume these charges’ subscriptions?",
      body: "Each is charged on its schedule again. Unpaid and held charges still wait for you, and stay chosen.",
      done: "Resumed",
    },
    cancel: {
      action: "Cancel subscriptions",
      title: "Cancel these charges’ subscriptions?",
      body: "The payers are never charged again, and nothing is refunded. This cannot be undone.",
      done: "Canceled",
    },
  },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    attention: typeof en;
  }
}
