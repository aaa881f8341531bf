const en = {
  title: "Accounts",
  heading: "Provider accounts",
  hint: "Each account is one set of keys from a payment provider.",
  add: "Add account",
  empty: "No provider is connected",
  emptyHint: "Add the account that your payers will be charged through.",
  edit: "Edit",
  more: "More actions for {{name}}",
  test: "Test connection",
  connected: "The connection works: the provider accepted the credentials.",
  notConnected: "The connection failed",
  problem: "Nothing is being charged through {{name}}",
  retryAt: "Duebook tries again {{time}}.",
  retryNever: "Correct the credentials, or test the connection, to go on.",
  inKeychain: "In the system keychain",
  inVariables: "In the variables {{prefix}}_*",
  environments: { production: "Live", sandbox: "Provider’s test system" },
  fields: {
    provider: "Provider",
    name: "Account name",
    nameHint: "For example, Main shop",
    environment: "System",
    credentials: "Credentials",
    client_id: "Client ID",
    client_secret: "Client secret",
    api_key: "API key",
    secret_key: "Secret key",
    terminal_id: "Terminal ID",
    terminal_secret: "Terminal secret",
    prefix: "Prefix of the variables",
    prefixHint: "Set {{names}} before you start Duebook.",
    advanced: "Advanced",
    timezone: "Time zone",
    address: "Address",
    addressHint: "The provider’s own",
    standard: "Standard",
    concurrency: "Charges at once",
    timeout: "Time-out in seconds",
  },
  stores: {
    unchanged: "Leave as they are",
    keychain: "System keychain",
    variables: "Environment variables",
  },
  keychainHint: "They are kept in the system keychain, never in Duebook’s records or backups.",
  noKeychain: "There is no keychain to keep credentials in",
  noKeychainHint:
    "Unlock or install one, or choose Environment variables. Duebook stores credentials nowhere else.",
  noKeychainCause: "What the system said",
  simulated: "Simulated",
  addTitle: "Connect a provider",
  addConfirm: "Save and test",
  editTitle: "Edit {{name}}",
  remove: "Remove account",
  removeTitle: "Remove {{name}}?",
  removeBody:
    "Its settings and its credentials in the keychain are erased. An account that has subscriptions cannot be removed.",
  removed: "The account was removed.",
} as const;

export default en;

declare module "@/i18n/resources" {
  interface Resources {
    accounts: typeof en;
  }
}
