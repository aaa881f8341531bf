const en = {
  title: "Import subscriptions",
  subtitle: "Every row is checked first. Either the whole file is imported, or none of it.",
  account: "Account",
  file: "CSV file",
  check: "Check the file",
  ready_one: "{{count, number}} new subscription is ready to import",
  ready_other: "{{count, number}} new subscriptions are ready to import",
  nothingNew: "There is nothing new in this file",
  unchanged_one: "{{count, number}} row was imported before, and stays as it is.",
  unchanged_other: "{{count, number}} rows were imported before, and stay as they are.",
  notYet: "Nothing has been stored yet.",
  action: "Import",
  confirmTitle_one: "Import {{count, number}} subscription into {{account}}?",
  confirmTitle_other: "Import {{count, number}} subscriptions into {{account}}?",
  confirmBody:
    "Each payer is then charged on schedule, starting with any charge that is due today. Nothing is charged for earlier dates without your approval.",
  done_one: "{{count, number}} subscription was imported.",
  done_other: "{{count, number}} subscriptions were imported.",
  refused: "Nothing was imported",
  refusedHint: "Correct these in the file, then check it again.",
  row: "Row",
  column: "Column",
  problem: "Problem",
  format: "What the file should hold",
  formatHint: "Save it as CSV UTF-8. The first row names the columns, in any order.",
  required: "Required",
  optional: "Optional",
  example: "For example",
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    import: typeof en;
  }
}
