import { afterEach, describe, expect, test, vi } from "vitest";
import { footageAt, nextStart, rangeAround, type Timeline } from "../src/history/footage";
import { explainNoFootage } from "../src/history/PlaybackTile";
import { Playhead } from "../src/history/Playhead";
import { intervalFor, ticksIn } from "../src/history/Ruler";
import { midnight, searchStart } from "../src/history/Search";
import { at, inZone } from "./support";

afterEach(() => vi.useRealTimers());

describe("the ruler", () => {
  /** Each tick as seconds from the start. */
  const ticks = (from: string, seconds: number, interval: number) =>
    ticksIn({ start: at(from), end: at(from) + seconds }, interval).map(({ time, unit }) => `${time - at(from)} ${unit}`);

  test.each([
    [10, 1000, 1],
    [3600, 1008, 300],
    [3600, 1007, 600],
    [86_400, 390, 21_600],
    [86_400, 300, 43_200],
  ])("labels %i seconds on %i pixels every %i seconds", (span, pixels, interval) => {
    expect(intervalFor(span, pixels)).toBe(interval);
  });

  test("names the day at local midnight", () => {
    inZone("Asia/Kolkata");
    expect(ticks("2026-06-30T17:00:00Z", 3 * 3600, 3600)).toEqual(["1800 minute", "5400 day", "9000 minute"]);
    expect(ticks("2026-06-30T18:29:45Z", 30, 10)).toEqual(["5 second", "15 day", "25 second"]);
  });

  test.each([
    [120, ["60 minute", "180 minute", "300 minute"]],
    [600, ["300 minute", "900 minute", "1500 minute"]],
    [1800, ["900 minute", "2700 minute", "4500 minute"]],
  ])("has a tick every %i seconds in a zone that is 45 minutes off the hour", (interval, expected) => {
    inZone("Asia/Kathmandu");
    expect(ticks("2026-06-30T12:00:00Z", 3 * interval, interval)).toEqual(expected);
  });

  test("leaves out the hour that summer time skips, and has the repeated one twice", () => {
    inZone("Europe/Berlin");
    expect(ticks("2026-03-29T00:00:00+01:00", 4 * 3600, 7200)).toEqual(["0 day", "10800 minute"]);
    expect(ticks("2026-10-25T00:00:00+02:00", 6 * 3600, 7200)).toEqual(["0 day", "7200 minute", "10800 minute", "18000 minute"]);
  });
});

describe("a search for motion", () => {
  test.each([
    ["day", "2026-03-29T12:00:00+02:00", "2026-03-29T00:00:00+01:00", "2026-03-30T00:00:00+02:00"],
    ["day", "2026-10-25T23:59:59+01:00", "2026-10-25T00:00:00+02:00", "2026-10-26T00:00:00+01:00"],
    ["week", "2026-03-31T12:00:00+02:00", "2026-03-25T00:00:00+01:00", "2026-04-01T00:00:00+02:00"],
    ["week", "2026-10-27T12:00:00+01:00", "2026-10-21T00:00:00+02:00", "2026-10-28T00:00:00+01:00"],
    // The server refuses more than 31 times 24 hours.
    ["month", "2026-10-31T12:00:00+01:00", "2026-10-01T01:00:00+02:00", "2026-11-01T00:00:00+01:00"],
  ] as const)("over a %s at %s runs from %s to %s", (period, time, start, end) => {
    inZone("Europe/Berlin");
    expect(midnight(at(time), 1)).toBe(at(end));
    expect(searchStart(period, at(end))).toBe(at(start));
  });
});

describe("the timeline", () => {
  const timeline = {
    start_time: 1000,
    step: 10,
    motion: Array<number>(100).fill(0),
    recorded: [
      { start_time: 1000, end_time: 1100 },
      { start_time: 1500, end_time: 2000 },
    ],
    gaps: [
      { start_time: 1100, end_time: 1300, cause: "disk_full", reason: "No room." },
      { start_time: 1300, end_time: 1400, cause: "new_cause", reason: "Something new." },
    ],
    unavailable: [{ start_time: 1200, end_time: 1250, recorder: "barn" }],
    incidents: [],
  } as Timeline;

  test.each([
    [10_000, 10, 9920, 10_112],
    [12_287, 3600, 4096, 16_384],
    [12_288, 3600, 8192, 20_480],
    [5, 3600, 0, 12_288],
  ])("at %i with a span of %i is fetched from %i to %i", (time, span, start, end) => {
    expect(rangeAround({ time, span })).toEqual({ start, end });
  });

  test.each([
    [999, "unknown"],
    [1000, { start_time: 1000, end_time: 1100 }],
    [1100, "none"],
    [1999, { start_time: 1500, end_time: Infinity }],
    [2000, "unknown"],
  ])("has at %i the footage %j", (time, footage) => {
    expect(footageAt(timeline, time)).toEqual(footage);
  });

  test("goes on with whichever camera has footage first", () => {
    const other = { ...timeline, recorded: [{ start_time: 1300, end_time: 1400 }] };
    expect([1100, 1300, 1500].map((time) => nextStart([timeline, undefined, other], time))).toEqual([1300, 1500, undefined]);
  });

  test.each([
    [1100, "Disk full", "No room."],
    [1200, "Unavailable", "Its recorder, barn, is away."],
    [1300, "New cause", "Something new."],
    [2955, "No footage", "It was not recorded, or has expired."],
    [2956, "No footage", "This has not been recorded yet."],
  ])("explains the lack of footage at %i as %s: %s", (time, title, reason) => {
    vi.setSystemTime(3_000_000);
    expect(explainNoFootage(timeline, time)).toEqual([title, reason]);
  });
});

describe("the playhead", () => {
  test("skips no further than now, nor back from a later time that was typed", () => {
    vi.setSystemTime(1_000_000);
    const playhead = new Playhead(995, 600);
    playhead.skip(10);
    expect(playhead.position.time).toBe(1000);
    playhead.seek(1030);
    playhead.skip(10);
    expect(playhead.position.time).toBe(1030);
    playhead.skip(-5000);
    expect(playhead.position.time).toBe(0);
  });

  test("plays at its speed, and counts a whole drag as one jump", () => {
    const playhead = new Playhead(100, 600);
    playhead.setSpeed(4);
    playhead.advance(0.5);
    expect(playhead.position).toMatchObject({ time: 102, jumps: 0, placed: false });
    playhead.drag(90);
    playhead.drag(80);
    playhead.release();
    expect(playhead.position).toMatchObject({ time: 80, dragged: undefined, jumps: 1, placed: true });
  });

  test("zooms between 10 seconds and a day", () => {
    const spanAfter = (factor: number) => {
      const playhead = new Playhead(100, 600);
      playhead.zoom(factor);
      return playhead.position.span;
    };
    expect([0.001, 0.5, 1000].map(spanAfter)).toEqual([10, 300, 86_400]);
  });
});
