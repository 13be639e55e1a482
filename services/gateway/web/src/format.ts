import { t } from "./kit/strings";

const moment = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "medium" });
const calendar = new Intl.DateTimeFormat(undefined, { weekday: "long", day: "numeric", month: "long", year: "numeric" });

/** A config name for people: front_door is "Front door". */
export function titleOf(name: string): string {
  const words = name.replaceAll("_", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function timeOf(seconds: number): string {
  return clock.format(seconds * 1000);
}

export function momentOf(seconds: number): string {
  return moment.format(seconds * 1000);
}

export function sizeOf(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, Number(bytes.toPrecision(3)))) / 3));
  const amount = (bytes / 1000 ** power).toLocaleString(undefined, { maximumSignificantDigits: 3 });
  return `${amount} ${["B", "kB", "MB", "GB", "TB"][power] ?? ""}`;
}

export function dayOf(seconds: number): string {
  const day = calendar.format(seconds * 1000);
  const now = new Date();
  if (day === calendar.format(now)) return t("today");
  return day === calendar.format(now.setDate(now.getDate() - 1)) ? t("yesterday") : day;
}

export function lengthOf(seconds: number): string {
  if (seconds < 59.5) return `${Math.max(1, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The value of a datetime-local input, in the browser's zone. */
export function fieldOf(seconds: number): string {
  const date = new Date(seconds * 1000);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}

/** A datetime-local input's moment, unless it is empty or is not one that Egret can have seen. */
export function secondsOf(field: string): number | undefined {
  return momentIn(String(new Date(field).getTime() / 1000));
}

/** The moment that a URL gives, in seconds since 1970. */
export function momentIn(text: string | undefined): number | undefined {
  const seconds = Number(text);
  return seconds > 0 && seconds < 1e10 ? seconds : undefined;
}

export function percentOf(score: number): string {
  return `${Math.round(score * 100)}%`;
}
