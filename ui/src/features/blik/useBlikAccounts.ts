import { useRead } from "@/backend/queries";

/** The names of the accounts that have BLIK, once they are known. */
export function useBlikAccounts(): string[] | undefined {
  const accounts = useRead("list_accounts", null).data;
  return accounts?.filter(({ provider }) => provider === "tpay").map(({ name }) => name);
}
