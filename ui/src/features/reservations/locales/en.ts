const en = {
  why: {
    waiting: "Reserved on the card, not taken yet",
    complete: "Taking the reserved money",
    release: "Releasing the reserved money",
  },
  unknown:
    "This charge only reserved the money. If the portal shows the reservation, complete it there before you choose Charged.",
  until: "Lapses {{time}}",
  complete: {
    action: "Take",
    title: "Take the money reserved on {{name}}’s card?",
    body: "{{amount}} is reserved for the charge due {{date}}. Whatever you do not take is released, and is not owed any more.",
    amount: "Amount to take",
    confirm: "Take {{amount}}",
    done: "The money is being taken.",
  },
  release: {
    action: "Release",
    title: "Release {{amount}} to {{name}}?",
    body: "Nothing is taken, and the charge due {{date}} is skipped. This cannot be undone.",
    confirm: "Release {{amount}}",
    done: "The money is being released.",
  },
  options: {
    action: "Card options",
    title: "Card options for {{name}}",
    body: "They apply from the next attempt.",
    confirm: "Save",
    done: "The card options were saved.",
    preAuthorise: "Pre-authorisation",
    statement: "Text on the statement",
    statementHint: "Up to 25 Latin characters",
    modes: {
      no: "None: take the money at once",
      automatic: "Reserve, then take automatically",
      manual: "Reserve, and wait for me",
    },
  },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    reservations: typeof en;
  }
}
