const en = {
  title: "Payer’s phone",
  hint: "Answer as the made-up payers would in their banking apps.",
  close: "Put the phone away",
  prompts: "To confirm",
  mandates: "Aliases",
  nothing: "Nothing waits for a payer.",
  kinds: {
    payment: "Pay {{amount}}?",
    link: "Pay {{amount}} by link?",
    mandate: "Allow recurring payments?",
    one_click: "Allow payments without a code?",
  },
  limit: "Up to {{amount}} each",
  approve: "Approve",
  reject: "Reject",
  revoke: "Revoke",
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    phone: typeof en;
  }
}
