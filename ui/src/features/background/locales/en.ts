const en = {
  title: "Background",
  closed: "These settings belong to your real records. Leave the demo to change them.",
  running: {
    title: "Keep collecting",
    hint: "Charges are sent only while Duebook runs and this computer is awake.",
  },
  tray: {
    label: "Keep running in the tray when I close the window",
    hint: "To get the window back, use the tray icon or start Duebook again.",
    none: "This desktop has no tray, so closing the window quits Duebook.",
  },
  login: {
    label: "Start Duebook when I log in",
    hint: "It starts in the tray if it can, and otherwise opens its window.",
  },
  notify: {
    title: "Desktop notifications",
    label: "Tell me when a charge fails or something needs me",
    hint: "Each thing is told once. Payers’ names appear in the notification.",
    test: "Send a test",
  },
  quit: {
    title: "Quit Duebook?",
    next: "The next charge is {{amount}} from {{name}}, due {{time}}.",
    week_one: "{{count, number}} subscription is due in the next 7 days.",
    week_other: "{{count, number}} subscriptions are due in the next 7 days.",
    late_one:
      "Duebook charges nothing until you start it again. A charge more than {{count, number}} day late then waits for your approval.",
    late_other:
      "Duebook charges nothing until you start it again. A charge more than {{count, number}} days late then waits for your approval.",
    confirm: "Quit",
    dismiss: "Keep running",
  },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    background: typeof en;
  }
}
