const en = {
  runner: {
    label: "Run by",
    local: "Duebook, on this computer",
    provider: "{{provider}}",
    localHint: "Charged while Duebook runs. You can pause, skip a date or change the amount.",
    providerHint:
      "{{provider}} charges even while this computer is off, but the amount and dates are final.",
    useLocal: "Let Duebook run it",
  },
  synced: "Run by {{provider}}, last synced {{time}}",
  neverSynced: "Run by {{provider}}, not synced yet",
  absent: "{{provider}} does not have this subscription",
  sync: "Sync now",
  dismiss: "Dismiss",
  idAt: "Id at {{provider}}",
  providerId: "Provider’s id",
  rawStatus: "Provider’s status",
  heldByProvider: "Kept by the provider",
  settleAttempt:
    "{{provider}} has not said whether this payment arrived. Look for it in your bank statement or the provider’s portal:",
  notChargedHint: "No such payment arrived. The charge stays owed.",
  mayStillCollect:
    "This changes only Duebook’s books. The provider is not told, and may still collect the charge.",
  cancel: "The provider is asked to stop charging {{amount}}. Nothing is refunded.",
  resume: "The provider is asked to charge again, on its own schedule.",
  trouble: {
    creating: "Not confirmed yet",
    unconfirmed: "Was it created at {{provider}}?",
    linked: "Check this subscription",
    absent: "Not created",
  },
  settle: {
    action: "Settle",
    title: "Does {{provider}} have the subscription of {{name}}?",
    body: "The answer from {{provider}} was lost, and sending it again could charge {{name}} twice. Look in the provider’s portal for {{amount}}, first due {{first}}.",
    found: "It is there",
    foundHint: "Duebook reads it by its id and follows it from now on.",
    missing: "It is not there",
    missingHint: "This draft is closed, and you can enter the subscription again.",
    choose: "Choose whether it is there.",
    confirm: "Record the answer",
    done: "The answer was recorded.",
  },
  tpay: {
    callback: "Callback address",
    callbackHint:
      "Needed only for subscriptions that Tpay runs. Any page of yours will do. If empty, the public address under Notifications is used.",
    callbackTitle: "Callback address of {{name}}",
    noCallback: "Tpay asks for an address to send its notifications to.",
    setCallback: "Set the address",
    noDelay: "Decline at once instead of waiting up to 72 hours for the payer",
    morePayer: "More about the payer",
    payer: {
      phone: "Phone",
      tax_id: "Tax id",
      address: "Street and number",
      postal_code: "Postal code",
      city: "City",
      country: "Country code",
    },
    adopt: {
      lead: "Already running at Tpay?",
      action: "Adopt it by its id",
      title: "Adopt a subscription from Tpay",
      body: "Duebook reads it with its past attempts and keeps following it. Tpay goes on charging it as before.",
      firstCharge: "First charge, if none was made yet",
      confirm: "Adopt",
      done: "The subscription was adopted.",
    },
  },
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    hosted: typeof en;
  }
}
