export function payerHref({ id }: { id: number }): string {
  return `/payers/${id}`;
}
