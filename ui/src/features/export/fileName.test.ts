import { expect, test } from "vitest";

import { isAbsolute, suggestName, withEnding } from "./fileName";

test("a suggested name has the period, if there is one", () => {
  const request = { from: "2027-01-01", to: "2027-01-31" };
  expect(suggestName({ kind: "report", request }, "xlsx")).toBe(
    "duebook_report_2027-01-01_2027-01-31.xlsx",
  );
  expect(suggestName({ kind: "attention", filter: {} }, "csv")).toBe("duebook_attention.csv");
});

test("a typed name gets one ending", () => {
  expect(withEnding("v1.2", "csv")).toBe("v1.2.csv");
  expect(withEnding("May.XLSX", "xlsx")).toBe("May.XLSX");
});

test("only a path from the root names its folder", () => {
  const whole = ["/home/a.csv", "C:\\a.csv", "\\\\server\\a.csv"];
  expect([...whole, "", "a.csv", "~/a.csv", "books/a.csv"].filter(isAbsolute)).toEqual(whole);
});
