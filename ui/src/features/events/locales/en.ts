const en = {
  title: "Event log",
  search: "Search the event log",
  searchHint: "Payer, reference, operator or event",
  byPeople: "Only what people did",
  empty: "No event matches",
  columns: { when: "When", payer: "Payer", what: "What happened", who: "By" },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    events: typeof en;
  }
}
