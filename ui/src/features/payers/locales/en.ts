const en = {
  title: "Payers",
  payer: "Payer",
  open: "Payer’s page",
  search: "Search payers",
  searchHint: "Name or e-mail",
  count_one: "{{count, number}} payer",
  count_other: "{{count, number}} payers",
  empty: "No payers yet",
  emptyHint: "A payer appears here with their first subscription, card or payment.",
  noMatch: "No payer matches",
  name: "Name",
  email: "E-mail",
  since: "Added",
  subscriptions: "Subscriptions",
  running: "{{running}} of {{subscriptions}} running",
  balanceIn: "Balance in {{currency}}",
  language: "Language of their mail",
  defaultLanguage: "The default",
  erased: "Erased",
  erasedOn: "Their personal data was erased on {{date}}. The amounts stay in the books.",
  more: "More actions",
  edit: {
    open: "Edit details",
    title: "Edit the payer’s details",
    hint: "Used from the next charge or e-mail on. A provider that runs a subscription keeps its own copy.",
  },
  erase: {
    open: "Erase personal data",
    title: "Erase {{name}}’s personal data?",
    goes: "Their name, e-mail address, cards and aliases, tax ids, descriptions, notes and mail are removed from the database. This cannot be undone.",
    stays: "Amounts, dates and your references stay, so reports do not change.",
    copies:
      "Backups and exported files keep what they already hold, and so do your providers. Restoring an older backup brings the data back.",
    instruments_one:
      "{{count, number}} card or alias is still saved at the provider. Delete it first, because Duebook cannot afterwards.",
    instruments_other:
      "{{count, number}} cards or aliases are still saved at the provider. Delete them first, because Duebook cannot afterwards.",
    confirm: "Erase for good",
    done: "The personal data was erased.",
  },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    payers: typeof en;
  }
}
