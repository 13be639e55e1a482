import type { Reply } from "../api/client";

export type Analysis = Reply<"/api/{camera}/why">;
export type DetectedObject = Analysis["objects"][number];
export type Outcome = "unwatched" | "quiet" | "motion" | "held" | "alert";

export const windowSeconds = 300;

// A sleeping camera analyses one frame in 2 seconds, and would have woken for anything between them.
const sleepSeconds = 2;

export function isAlert({ verdict }: DetectedObject): boolean {
  return verdict === "alert" || verdict === "joined_alert";
}

/** How far things got in each second of the window. */
export function outcomesOf(analysis: Analysis, start: number): Outcome[] {
  const outcomes = Array<Outcome>(windowSeconds).fill("unwatched");
  const mark = (time: number, outcome: Outcome) => (outcomes[Math.floor(time) - start] = outcome);
  for (const time of analysis.analysed) outcomes.fill("quiet", Math.max(0, time - start - sleepSeconds), time - start + 2);
  for (const { time } of analysis.motion) mark(time, "motion");
  for (const { time } of analysis.objects) mark(time, "held");
  for (const { time } of analysis.objects.filter(isAlert)) mark(time, "alert");
  return outcomes;
}

/** Each label and verdict once, with its first case and the seconds in which it came up. */
export function summaryOf(objects: DetectedObject[]): { first: DetectedObject; seconds: number }[] {
  const kinds = new Map<string, { first: DetectedObject; times: Set<number> }>();
  for (const seen of objects) {
    const key = `${seen.label}/${seen.verdict}`;
    const kind = kinds.get(key) ?? { first: seen, times: new Set() };
    kinds.set(key, kind);
    kind.times.add(seen.time);
  }
  return [...kinds.values()].map(({ first, times }) => ({ first, seconds: times.size }));
}
