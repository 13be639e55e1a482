const date = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });

export function dateOf(seconds: number): string {
  return date.format(seconds * 1000);
}

/** The clip API gives times as text. */
export function secondsOf(utc: string): number {
  return Date.parse(utc) / 1000;
}

/** What a datetime-local input holds, as the clip API takes it. */
export function utcOf(local: string | undefined): string | undefined {
  const time = new Date(local ?? "");
  return Number.isNaN(time.getTime()) ? undefined : time.toISOString();
}
