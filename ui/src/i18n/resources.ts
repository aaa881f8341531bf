/**
 * The English text of every feature. Each `locales/en.ts` adds its own entry to this interface,
 * named after its feature's folder, which is how keys and their values get their types.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Resources {}

declare module "i18next" {
  interface CustomTypeOptions {
    resources: { translation: Resources };
  }
}
