import { type Query, useQueries } from "@tanstack/react-query";
import { useState } from "react";
import { api, type Reply } from "../api/client";
import { type Answer, latestAnswer } from "../api/queries";
import type { Position } from "./Playhead";

export type Timeline = Reply<"/api/{camera}/recordings/timeline">;
export type TimeSpan = Timeline["recorded"][number];
export type Timelines = Partial<Record<string, Answer<Timeline>>>;

export interface Range {
  start: number;
  end: number;
}

const stepsPerSpan = 256;
const day = 86_400;

/** The time that is fetched and drawn. It reaches past both edges of the screen, and moves in leaps. */
export function rangeAround({ time, span }: Pick<Position, "time" | "span">): Range {
  const level = 2 ** Math.ceil(Math.log2(Math.max(64, span)));
  const start = Math.max(0, Math.floor(time / level) - 1) * level;
  return { start, end: start + 3 * level };
}

/** Each camera's timeline, kept fresh. The last range's stays until the next has come. */
export function useTimelines(cameras: string[], range: Range): Timelines {
  const step = Math.ceil((range.end - range.start) / 3 / stepsPerSpan);
  const results = useQueries({
    queries: cameras.map((camera) => ({
      queryKey: ["timeline", camera, range],
      queryFn: () => timelineOf(camera, range, step),
      refetchInterval({ state }: Query<Timeline>) {
        const growing = range.end > state.dataUpdatedAt / 1000 - 120;
        return 1000 * (state.error ? 2 : growing ? Math.min(30, 2 + step / 4) : 60);
      },
    })),
  });
  const [shown, setShown] = useState<Timelines>({});
  for (const [index, camera] of cameras.entries()) {
    const answer = latestAnswer(shown[camera] ?? {}, results[index] ?? {});
    if (answer !== shown[camera]) setShown((old) => ({ ...old, [camera]: answer }));
  }
  return shown;
}

function timelineOf(camera: string, { start, end }: Range, step: number): Promise<Timeline> {
  return api.get("/api/{camera}/recordings/timeline", {
    path: { camera },
    query: { after: Math.max(0, start), before: end, step },
  });
}

/** The unbroken footage around a moment. It has no end if it runs on past the timeline's. */
export function footageAt(timeline: Timeline | undefined, time: number): TimeSpan | "none" | "unknown" {
  if (!timeline) return "unknown";
  const end = timeline.start_time + timeline.step * timeline.motion.length;
  if (time < timeline.start_time || time >= end) return "unknown";
  const found = timeline.recorded.find((each) => holds(each, time));
  return found ? { ...found, end_time: found.end_time >= end ? Infinity : found.end_time } : "none";
}

export function holds(
  { start_time: start, end_time: end }: { start_time: number; end_time: number | null },
  time: number,
): boolean {
  return start <= time && time < (end ?? Infinity);
}

export function nextStart(timelines: (Timeline | undefined)[], time: number): number | undefined {
  const starts = timelines.flatMap((timeline) => timeline?.recorded.find((each) => each.start_time > time)?.start_time ?? []);
  return starts.length > 0 ? Math.min(...starts) : undefined;
}

/** Where to go from a moment without footage: the start of the next, or shortly before the end of the last. */
export async function findFootage(cameras: string[], time: number, direction: "earlier" | "later"): Promise<number | undefined> {
  for (const reach of [day, 31 * day - 1]) {
    const range = direction === "later" ? { start: time, end: time + reach } : { start: time - reach, end: time };
    const timelines = await Promise.all(cameras.map((camera) => timelineOf(camera, range, day)));
    const ends = timelines
      .flatMap(({ recorded }) => recorded.slice(-1))
      .map((last) => Math.max(last.start_time, Math.min(time, last.end_time) - 30));
    const found = direction === "later" ? nextStart(timelines, time) : ends.sort((a, b) => b - a)[0];
    if (found !== undefined) return found;
  }
  return undefined;
}
