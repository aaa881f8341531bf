const en = {
  action: "Export",
  title: "Export {{what}}",
  what: {
    subscriptions: "subscriptions",
    attempts: "attempts",
    attention: "these charges",
    report: "the report",
    figure: "these rows",
  },
  filtered: "The file holds what the screen’s filters select.",
  format: "Format",
  formats: { xlsx: "Excel", en: "CSV for English Excel", pl: "CSV for Polish Excel" },
  path: "Save as",
  full: "Include whole card tokens and BLIK aliases",
  fullHint: "Only such a file can be imported again. Keep it as safe as a password.",
  done_one: "Exported {{count, number}} row to {{file}}",
  done_other: "Exported {{count, number}} rows to {{file}}",
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    export: typeof en;
  }
}
