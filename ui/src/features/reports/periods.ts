export const periods = ["thisMonth", "lastMonth", "lastQuarter", "thisYear", "lastYear"] as const;

type Period = (typeof periods)[number];

/** The first and last day of a calendar period, as seen from the day `today`. */
export function daysOf(period: Period, today: string): { from: string; to: string } {
  const [year, month] = [Number(today.slice(0, 4)), Number(today.slice(5, 7)) - 1];
  const spans: Record<Period, [first: number, months: number]> = {
    thisMonth: [month, 1],
    lastMonth: [month - 1, 1],
    lastQuarter: [month - (month % 3) - 3, 3],
    thisYear: [0, 12],
    lastYear: [-12, 12],
  };
  const [first, months] = spans[period];
  const day = (month: number, day: number): string =>
    new Date(Date.UTC(year, month, day)).toISOString().slice(0, 10);
  return { from: day(first, 1), to: day(first + months, 0) };
}
