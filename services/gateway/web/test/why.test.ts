import { expect, test } from "vitest";
import { type DetectedObject, outcomesOf, summaryOf } from "../src/why/analysis";
import { explainNothingSeen, explainVerdict } from "../src/why/explanations";

function seen(verdict: string, more: Partial<DetectedObject> = {}): DetectedObject {
  const nothing = { setting: null, measured: null, limit: null, zones: [], event_id: null };
  return { time: 0, label: "person", score: 0.8, box: [0, 0, 1, 1], verdict, ...nothing, ...more };
}

test.each([
  ["low_score", 0.42, 0.5, "It scored 42%, and needs 50% to be followed."],
  ["low_score", 0.4975, 0.5, "It scored 49%, and needs 50% to be followed."],
  ["below_threshold", 0.666, 0.7, "Its median score was 67%, and must reach 70%."],
  ["too_small", 1234.4, 5000, "Its box had an area of 1,234 px, and must have 5,000 px or more."],
  ["too_small", 0.00123, 0.005, "Its box had an area of 0.12%, and must have 0.5% or more."],
  ["too_large", 0.501, 0.5, "Its box had an area of 51%, and may have 50% at most."],
  ["too_wide", 2.346, 2, "Its width over its height was 2.35, and may be 2 at most."],
  ["too_narrow", 0.299, 0.3, "Its width over its height was 0.29, and must be 0.3 or more."],
  ["too_brief", 1, 3, "It had 1 of the 3 sightings that it needs."],
  ["zone_loitering", 2.5, 10, "It had been in Front lawn, Porch for 2.5 of the 10 seconds needed."],
])("%s with %d against %d reads: %s", (verdict, measured, limit, why) => {
  expect(explainVerdict(seen(verdict, { measured, limit, zones: ["front_lawn", "porch"] })).why).toBe(why);
});

test("a verdict without figures has its name and its reason", () => {
  expect(explainVerdict(seen("masked"))).toEqual({ name: "Masked", why: "The bottom centre of its box was in an object mask." });
});

test("a second without an object says how far things got", () => {
  const camera = { objects: { track: ["person", "cat"], mask: [], filters: {} }, motion: { mask: [] } };
  expect(explainNothingSeen("unwatched", camera, "No room.")).toBe("There was no video at this time: No room.");
  expect(explainNothingSeen("unwatched", camera)).toMatch(/^Nothing was analysed at this time\./);
  expect(explainNothingSeen("motion", camera)).toMatch(/^Something moved, .* It looks for: person, cat\.$/);
  expect(explainNothingSeen("quiet", camera)).toBe("Nothing moved, so nothing was looked for.");
  expect(explainNothingSeen("quiet", { ...camera, motion: { mask: ["0,0,1,0,1,1"] } })).toBe(
    "Nothing moved outside the motion masks, so nothing was looked for.",
  );
});

test("each second gets the furthest outcome in it, and a sleeping camera's seconds between frames are quiet", () => {
  const motion = [604, 605, 606].map((time) => ({ time, box: [0, 0, 1, 1] }));
  const objects = [seen("low_score", { time: 605.4 }), seen("joined_alert", { time: 606.2 }), seen("masked", { time: 606.2 })];
  const outcomes = outcomesOf({ analysed: [600, 604, 605, 606, 899], motion, objects }, 600);
  expect(outcomes.slice(0, 9).join(" ")).toBe("quiet quiet quiet quiet motion held alert quiet unwatched");
  expect(outcomes.slice(296).join(" ")).toBe("unwatched quiet quiet quiet");
});

test("the summary counts seconds, not objects, for each label and verdict", () => {
  const objects = [1.2, 1.2, 2.2].map((time) => seen("masked", { time }));
  objects.push(seen("alert", { time: 3.2 }), seen("masked", { time: 4.2, label: "cat" }));
  expect(summaryOf(objects).map(({ first, seconds }) => [first.label, first.verdict, first.time, seconds])).toEqual([
    ["person", "masked", 1.2, 2],
    ["person", "alert", 3.2, 1],
    ["cat", "masked", 4.2, 1],
  ]);
});
