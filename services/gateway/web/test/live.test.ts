import { expect, test } from "vitest";
import type { SceneObject } from "../src/live/messages";
import { objectsAt } from "../src/live/scenes";
import { cornersOf } from "../src/video/box";

function object(id: string, left: number, stationary = false): SceneObject {
  return { id, label: "car", score: 0.9, box: [left, 0, 0.25, 0.25], stationary };
}

const scenes = [
  { time: 10, objects: [object("moving", 0), object("parked", 0.75, true)] },
  { time: 11, objects: [object("moving", 0.5), object("parked", 0.75, true)] },
];

test.each([
  [9.9, []],
  [10.25, ["moving 0.125", "parked 0.75"]],
  [12.4, ["moving 0.5", "parked 0.75"]],
  [12.5, ["parked 0.75"]],
  [21, []],
])("at %d the boxes are %j", (time, boxes) => {
  expect(objectsAt(scenes, time).map(({ id, box }) => `${id} ${box[0]}`)).toEqual(boxes);
});

test("an outline in pixels is drawn in fractions of the detect size", () => {
  const size = { width: 640, height: 480 };
  expect(cornersOf("0,120,320,480", size).join(" ")).toBe("0,0.25 0.5,1");
  expect(cornersOf("0,0.25,0.5,1", size).join(" ")).toBe("0,0.25 0.5,1");
});
