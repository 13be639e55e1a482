import { afterEach, expect, test, vi } from "vitest";
import { utcOf } from "../src/access/dates";
import { fieldOf, lengthOf, momentIn, secondsOf, sizeOf } from "../src/format";
import { bitRateOf, spanOf } from "../src/system/units";
import { at, inZone } from "./support";

afterEach(() => vi.useRealTimers());

test.each([
  ["Asia/Kathmandu", "2026-06-30T18:20:05Z", "2026-07-01T00:05:05"],
  ["America/St_Johns", "2026-01-01T02:00:00Z", "2025-12-31T22:30:00"],
  ["Europe/Berlin", "2026-03-29T00:59:59Z", "2026-03-29T01:59:59"],
  ["Europe/Berlin", "2026-03-29T01:00:00Z", "2026-03-29T03:00:00"],
])("in %s, %s is typed as %s", (zone, utc, field) => {
  inZone(zone);
  expect(fieldOf(at(utc))).toBe(field);
  expect(secondsOf(field)).toBe(at(utc));
  expect(utcOf(field)).toBe(utc.replace("Z", ".000Z"));
});

test("a time that comes twice when summer time ends is read as the first", () => {
  inZone("Europe/Berlin");
  expect(fieldOf(at("2026-10-25T01:30:00Z"))).toBe("2026-10-25T02:30:00");
  expect(secondsOf("2026-10-25T02:30:00")).toBe(at("2026-10-25T00:30:00Z"));
});

test("a half-typed or absurd time is no time", () => {
  expect(["", "0002-01-01T00:00", "9999-01-01T00:00"].map(secondsOf)).toEqual([undefined, undefined, undefined]);
  expect(["soon", "0", undefined, "1767225600.5"].map(momentIn)).toEqual([undefined, undefined, undefined, 1767225600.5]);
  expect(utcOf("")).toBeUndefined();
});

test.each([
  ["2026-03-30T00:00:00+02:00", "Today"],
  ["2026-03-29T23:59:59+02:00", "Yesterday"],
  ["2026-03-29T00:00:00+01:00", "Yesterday"],
  ["2026-03-28T23:59:59+01:00", "Saturday, March 28, 2026"],
])("just after a day of 23 hours, %s is %s", async (moment, day) => {
  inZone("Europe/Berlin");
  vi.setSystemTime("2026-03-30T00:30:00+02:00");
  expect((await import("../src/format")).dayOf(at(moment))).toBe(day);
});

test("amounts change their unit where rounding reaches the next", () => {
  expect([0, 59.4, 59.5, 3569, 3570, 5400].map(lengthOf)).toEqual(["1 s", "59 s", "1 min", "59 min", "1 h 0 min", "1 h 30 min"]);
  expect([0, 999, 1000, 999_499, 999_500, 2.5e12].map(sizeOf)).toEqual(["0 B", "999 B", "1 kB", "999 kB", "1 MB", "2.5 TB"]);
  expect([999_499, 999_500].map(bitRateOf)).toEqual(["999 kbit/s", "1 Mbit/s"]);
  expect([86_400, 216_000, 900_000].map(spanOf)).toEqual(["24 h 0 min", "2.5 days", "10 days"]);
});
