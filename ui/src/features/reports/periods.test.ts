import { expect, test } from "vitest";

import { daysOf } from "./periods";

test("periods reach back over the turn of the year and end on a month's last day", () => {
  expect(daysOf("lastMonth", "2028-03-31")).toEqual({ from: "2028-02-01", to: "2028-02-29" });
  expect(daysOf("lastMonth", "2027-01-05")).toEqual({ from: "2026-12-01", to: "2026-12-31" });
  expect(daysOf("lastQuarter", "2027-03-31")).toEqual({ from: "2026-10-01", to: "2026-12-31" });
  expect(daysOf("lastYear", "2027-06-15")).toEqual({ from: "2026-01-01", to: "2026-12-31" });
});
