import { lengthOf } from "../format";
import { t } from "./strings";

export const secondsPerDay = 24 * 3600;

/** Up to years, where lengthOf stops at hours. */
export function spanOf(seconds: number): string {
  const days = seconds / secondsPerDay;
  return days < 2 ? lengthOf(seconds) : t("days", { count: days < 10 ? rounded(days, 2) : Math.round(days) });
}

export function bitRateOf(bitsPerSecond: number): string {
  return bitsPerSecond < 999_500 ? `${Math.round(bitsPerSecond / 1e3)} kbit/s` : `${rounded(bitsPerSecond / 1e6, 2)} Mbit/s`;
}

export function msOf(ms: number): string {
  return `${ms < 10 ? rounded(ms, 2) : Math.round(ms)} ms`;
}

function rounded(value: number, digits: number): string {
  return value.toLocaleString(undefined, { maximumSignificantDigits: digits });
}
