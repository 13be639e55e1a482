import type { Box } from "../video/box";
import type { Scene, SceneObject } from "./messages";

/** How long a box stays without news. A sleeping camera reports once per keyframe, but nothing moves on it. */
const heldSeconds = { moving: 1.5, stationary: 10 };

/** The objects at a moment of the video. Only a few frames a second are analysed, so boxes glide from one scene to the next. */
export function objectsAt(scenes: readonly Scene[], time: number): SceneObject[] {
  const index = scenes.findLastIndex((scene) => scene.time <= time);
  const [before, after] = [scenes[index], scenes[index + 1]];
  if (!before) return [];
  const held = before.objects.filter((object) => time - before.time < heldSeconds[object.stationary ? "stationary" : "moving"]);
  if (!after) return held;

  const share = (time - before.time) / (after.time - before.time);
  return held.map((object) => {
    const next = after.objects.find((other) => other.id === object.id)?.box;
    return next ? { ...object, box: object.box.map((from, i) => from + ((next[i] ?? from) - from) * share) as Box } : object;
  });
}
