const en = {
  open: "Search",
  title: "Search and commands",
  hint: "A payer, a reference, a screen or an action",
  nothing: "Nothing matches",
  groups: {
    screens: "Go to",
    actions: "Actions",
    preferences: "Language, appearance",
    subscriptions: "Subscriptions",
    payers: "Payers",
  },
  import: "Import subscriptions",
  export: "Export subscriptions",
  registerAlias: "Register a BLIK alias",
  allMatches_one: "Show {{count, number}} match in the list",
  allMatches_other: "Show all {{count, number}} matches",
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    palette: typeof en;
  }
}
