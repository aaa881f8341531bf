const en = {
  customer: "Customer id",
  customerHint: "Customers and their cards are added in the iPOSpays portal.",
  find: "Find",
  method: "Pays by",
  methodHint: "Find the customer first",
  choose: "Choose a card or bank account",
  secCode: "SEC code",
  secDefault: "iPOSpays’ choice ({{code}})",
  secCodes: {
    PPD: "PPD: personal, in writing",
    WEB: "WEB: authorised online",
    CCD: "CCD: business account",
    TEL: "TEL: authorised by phone",
  },
  referenceId: "Reference in the portal",
  referenceIdHint: "Optional, up to 12 letters and digits",
  frequencies: {
    WEEKLY: "Weekly",
    BI_WEEKLY: "Every two weeks",
    MONTHLY: "Monthly",
    BI_MONTHLY: "Twice a month",
    QUARTERLY: "Every three months",
    BI_ANNUALLY: "Twice a year",
    ANNUALLY: "Yearly",
    CUSTOM: "Every so many days",
  },
  startDate: "Starts on",
  weekday: "Day of the week",
  sameDay: "As the start date",
  weekdays: {
    MONDAY: "Monday",
    TUESDAY: "Tuesday",
    WEDNESDAY: "Wednesday",
    THURSDAY: "Thursday",
    FRIDAY: "Friday",
    SATURDAY: "Saturday",
  },
  interval: "Days between charges",
  ends: { NEVER: "Never", COUNT: "After a number of payments", DATE: "On a date" },
  count: "Number of payments",
  runs: "iPOSpays makes the charges, even while this computer is off.",
  nextDates: "Next charges: {{dates}}",
  noDates: "The schedule is not complete. {{why}}",
  tpn: "TPN",
  noTpn: "iPOSpays needs the TPN of the terminal to charge through.",
  setTpn: "Enter the TPN",
  edit: {
    action: "Edit subscription",
    title: "Edit the subscription of {{name}}",
    ach: "Tell the payer 10 days before a new amount is debited, and 7 days before a new date.",
    confirm: "Save at iPOSpays",
    done: "iPOSpays accepted the changes.",
  },
  achReturns: "The payer’s bank can still return an ACH payment that shows as paid, for 60 days.",
  adopt: {
    action: "Adopt an existing one",
    title: "Adopt a subscription from iPOSpays",
    body: "Duebook reads it with its past payments and keeps following it. iPOSpays goes on charging it as before.",
    id: "Subscription id",
    amount: "Amount that the portal shows",
    days: "Days, which iPOSpays does not report",
    daysHint:
      "Twice a month: two days, like 1 and 15. Twice a year: two dates, like 2027-06-01. A custom interval: its days.",
    confirm: "Adopt",
    done: "The subscription was adopted.",
  },
  options: {
    tpnHint: "12 digits. Needed to create subscriptions",
    more: "More iPOSpays settings",
    authUrl: "Login address",
    authUrlHint: "The one that goes with the address",
    unit: "Amounts in replies",
    units: { auto: "Work it out", dollars: "Dollars", cents: "Cents" },
    unitHint:
      "Choose a unit only after comparing with the portal: the wrong one makes every amount wrong by 100 times.",
  },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    ipospays: typeof en;
  }
}
