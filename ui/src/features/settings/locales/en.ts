const en = {
  title: "Settings",
  billing: {
    title: "Billing rules",
    lateTitle: "Late charges",
    lateHint:
      "Duebook charges only while it is running. After a break it makes each subscription’s newest missed charge by itself, unless it is later than this limit. The rest are held in Needs attention for you to approve or skip.",
    lateness: "Limit, in days",
  },
  general: {
    title: "General",
    language: "Language",
    languageHint: "It also sets how amounts and dates are written.",
    appearance: "Appearance",
    schemes: { auto: "Like the system", light: "Light", dark: "Dark" },
    folder: "Data folder",
    folderHint: "Your records, backups and logs are here. Credentials are not.",
    demo: "Demo",
    demoHint:
      "Try anything on made-up payers. Your real subscriptions go on being charged meanwhile.",
  },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    settings: typeof en;
  }
}
