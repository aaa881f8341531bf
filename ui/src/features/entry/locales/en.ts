const en = {
  title: "New subscription",
  sections: {
    payer: "Payer",
    payment: "Payment",
    schedule: "Schedule",
    retries: "If a charge fails",
  },
  name: "Name",
  email: "E-mail",
  description: "What it is for",
  reference: "Your reference",
  account: "Account",
  amount: "Amount",
  currency: "Currency",
  cadence: {
    label: "Repeats",
    kinds: {
      every: "At an interval",
      last_day_of_month: "Last day of the month",
      twice_monthly: "Two days a month",
      twice_yearly: "Two dates a year",
    },
    count: "Every",
    unit: "Unit",
    day_one: "day",
    day_other: "days",
    week_one: "week",
    week_other: "weeks",
    month_one: "month",
    month_other: "months",
    year_one: "year",
    year_other: "years",
    firstDay: "First day",
    secondDay: "Second day",
    firstDate: "First date",
    secondDate: "Second date",
    monthDay: "MM-DD",
  },
  firstCharge: "First charge",
  time: "Time",
  ends: "Ends",
  endings: { never: "Never", after: "After a number of charges", on_date: "On a date" },
  count: "Number of charges",
  endDate: "Last possible day",
  required: "This is required.",
  retries: {
    label: "Retries",
    kinds: {
      standard: "Standard: daily for two weeks",
      custom: "My own intervals",
      none: "No automatic retries",
    },
    nth: "Retry {{number}} after",
    nthUnit: "Unit of retry {{number}}",
    minute_one: "minute",
    minute_other: "minutes",
    hour_one: "hour",
    hour_other: "hours",
    day_one: "day",
    day_other: "days",
    add: "Add a retry",
    remove: "Remove retry {{number}}",
    hint: "Each is counted from the attempt before it.",
  },
  keepBilling: "Keep charging later dates when the retries run out",
  preview: {
    title: "Next charges",
    zone: "Times are in {{zone}}.",
    now: "At once",
    none: "No date of this schedule is left from today on.",
    noInstrument: "With no card or alias, nothing is charged until you add one.",
  },
  create: "Create subscription",
  created: "The subscription was created.",
  atOnce: {
    title: "Charge {{name}} {{amount}} now?",
    body: "The first charge is due already, so it is sent as soon as the subscription is created.",
    confirm: "Create and charge",
  },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    entry: typeof en;
  }
}
