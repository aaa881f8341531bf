import i18next from "i18next";
import { beforeAll, expect, test } from "vitest";

import { formatDay, formatNearTime } from "../format/dates";
import { editableAmount, formatMoney, typedAmount } from "../format/money";
import { say } from "../format/say";
import { formatCadence } from "../format/schedule";

import { t } from ".";
import { firstSpoken } from "./language";

const spaced = (text) => text.replace(/\s/g, " ");

beforeAll(() => i18next.changeLanguage("pl"));

test("a choice comes before the system's languages, and English after them", () => {
  expect(firstSpoken([null, "pl-PL", "en-US"])).toBe("pl");
  expect(firstSpoken(["en", "pl-PL"])).toBe("en");
  expect(firstSpoken([null, "ka-GE", "pl_PL"])).toBe("pl");
  expect(firstSpoken(["xx", "C"])).toBe("en");
});

test("money and dates are written the Polish way", () => {
  expect(spaced(formatMoney({ minor: 4900, currency: "PLN" }))).toBe("49,00 zł");
  expect(spaced(formatMoney({ minor: 124950, currency: "PLN" }))).toBe("1 249,50 zł");
  expect(spaced(formatMoney({ minor: 1234550, currency: "GEL" }))).toBe("12 345,50 GEL");
  expect(formatDay("2027-10-01")).toBe("1 paź 2027");
  const viewpoint = { now: "2026-12-31T12:00:00Z", zone: "Europe/Warsaw" };
  expect(formatNearTime("2027-01-01T08:00:00Z", viewpoint)).toBe("jutro, 09:00");
});

test("an amount that the window shows can be typed back", () => {
  expect(editableAmount(1234550)).toBe("12345,50");
  const typed = ["12345,50", "12\u00a0345,50", "1 234", "12 34"].map(typedAmount);
  expect(typed).toEqual(["12345.50", "12345.50", "1234", "12 34"]);
});

test("counts take their Polish forms", () => {
  expect([1, 2, 5, 12, 22].map((count) => t("cards.total", { count }))).toEqual([
    "1 karta",
    "2 karty",
    "5 kart",
    "12 kart",
    "22 karty",
  ]);
  expect(formatCadence({ kind: "twice_monthly", first: 1, second: 15 })).toBe(
    "1. i 15. dnia miesiąca",
  );
});

test("the engine's amounts, days and inner messages are Polish too", () => {
  const said = (template, values) => spaced(say({ template, values }));
  const left = "Only {left} is left to refund.";
  expect(said(left, { left: "19.50 PLN" })).toBe("Do zwrotu zostało tylko 19,50 zł.");
  expect(said(left, { left: "a little" })).toBe("Do zwrotu zostało tylko a little.");
  expect(said("The subscription ended on {date}.", { date: "2027-01-31" })).toBe(
    "Subskrypcja zakończyła się 31 sty 2027.",
  );
  const cause = "Tpay did not accept the credentials (HTTP 401).";
  expect(said("Account {name} stopped: {cause}", { name: "49.00", cause })).toBe(
    "Konto 49.00 zatrzymane: Operator Tpay nie przyjął danych dostępowych (HTTP 401).",
  );
  expect(said("From an older {what}.", { what: "version" })).toBe("From an older version.");
  expect(said("Tpay has deleted the card.", {})).toBe("Tpay usunął tę kartę.");
  expect(said("From an older version.", {})).toBe("From an older version.");
});
