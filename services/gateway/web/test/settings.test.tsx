import { renderToStaticMarkup } from "react-dom/server";
import { describe, expect, test, vi } from "vitest";
import { cameraOf, keyFor } from "../src/add-camera/NameForm";
import { outlineTexts, type Point, pointsOf, shifted, textOfPoints } from "../src/settings/areas/outlines";
import { Shapes } from "../src/settings/areas/shapes";
import { DraftContext, useSetting } from "../src/settings/draft";
import type { Problem } from "../src/settings/file";
import { mentionsOf } from "../src/settings/RemoveCamera";
import { Setting } from "../src/settings/schema";
import { setUnsavedOwner, updateUnsaved } from "../src/settings/unsaved";
import { applied, type Change, type Path, type Value, withChange } from "../src/settings/values";

const page = vi.hoisted(() => {
  const target = new EventTarget();
  vi.stubGlobal("addEventListener", target.addEventListener.bind(target));
  return target;
});

const edit = (path: string, value: Value): Change => ({ path: path.split("."), value });

describe("a draft", () => {
  const saved: Value = { Detect: { fps: "5", enabled: "yes" }, record: null, objects: { track: ["person", "cat"] } };
  const after = (...edits: Change[]) => edits.reduce<Change[]>((changes, each) => withChange(changes, each, saved), []);

  test("keeps the last value of a field, in any letter case", () => {
    expect(after(edit("Detect.fps", 7), edit("detect.fps", 8))).toEqual([edit("detect.fps", 8)]);
  });

  test("is empty again once the file's values are typed back", () => {
    expect(after(edit("detect.fps", 7), edit("detect.fps", 5))).toEqual([]);
    expect(after(edit("detect.enabled", false), edit("detect.enabled", true))).toEqual([]);
    expect(after(edit("zones.a", { inertia: 1 }), edit("zones.a", null))).toEqual([]);
  });

  test("counts switching off what the file leaves out, and removing a blank key", () => {
    const edits = [edit("motion.enabled", false), edit("record", null)];
    expect(after(...edits)).toEqual(edits);
  });

  test("has no change within another", () => {
    expect(after(edit("zones.a", { inertia: 1 }), edit("zones.a.speed", 2))).toEqual([edit("zones.a", { inertia: 1, speed: 2 })]);
    expect(after(edit("detect.fps", 7), edit("detect", null))).toEqual([edit("detect", null)]);
  });

  test("lies over a file that someone else has changed meanwhile, in the file's spelling", () => {
    const changes = after(edit("detect.fps", 7), edit("objects.track.0", null));
    expect(applied({ Detect: { fps: "5", width: "640" }, objects: { track: ["person", "cat"] } }, changes)).toEqual({
      Detect: { fps: 7, width: "640" },
      objects: { track: ["cat"] },
    });
  });

  test("outlasts a new sign-in of its user, but not of another", () => {
    const warnsOnLeaving = () => !page.dispatchEvent(new Event("beforeunload", { cancelable: true }));
    setUnsavedOwner("ann");
    updateUnsaved(() => ({ changes: [edit("mqtt.password", "secret")], yaml: { text: "mqtt:", revision: "1" } }));
    setUnsavedOwner("ann");
    expect(warnsOnLeaving()).toBe(true);
    setUnsavedOwner("bob");
    expect(warnsOnLeaving()).toBe(false);
  });
});

describe("a camera's field", () => {
  const detect = { "x-inherited": true, properties: { fps: { default: 5 } } };
  const root = Setting.root({ properties: { detect, cameras: { additionalProperties: { properties: { detect } } } } });
  const fps = root.child("cameras").entry("door").child("detect").child("fps");

  function shown(values: Value, problemKeys: string[] = []): string {
    function Field() {
      const { value, inherited, problems } = useSetting(fps);
      return [value as number, inherited as number, ...problems.map(({ key }) => key)].join(" ");
    }
    const problems = problemKeys.map((key) => ({ key }) as Problem);
    return renderToStaticMarkup(
      <DraftContext value={{ values, saved: values, problems, set: () => undefined }}>
        <Field />
      </DraftContext>,
    );
  }

  test("has its own value, or else the global one, or else the default", () => {
    expect(shown({ detect: { fps: 8 }, cameras: { door: { detect: { fps: 0 } } } })).toBe("0 8");
    expect(shown({ detect: { fps: 8 } })).toBe("8 8");
    expect(shown({})).toBe("5 5");
  });

  test("shows only its own problems", () => {
    const keys = ["cameras.Door.detect.fps", "cameras.door.detect.fps[0]", "cameras.door.detect.fps_max", "detect.fps"];
    expect(shown({}, keys)).toBe("5 5 cameras.Door.detect.fps cameras.door.detect.fps[0]");
  });
});

describe("zones and masks", () => {
  const size = { width: 640, height: 480 };
  const triangle = pointsOf("0,0,1,0,1,1", size);

  function changesBy(values: Value, act: (shapes: Shapes) => void): Change[] {
    const changes: Change[] = [];
    const set = (path: Path, value: Value) => void changes.push({ path: path.slice(2), value });
    act(new Shapes({ values, saved: values, problems: [], set }, ["cameras", "door"], size));
    return changes;
  }

  test("are read in every form that the file allows, and written in fractions", () => {
    expect(outlineTexts(["0,0", "1,0", "1,1"])).toEqual(["0,0,1,0,1,1"]);
    expect(outlineTexts(["0,0,1,0,1,1", "0,0,0,1,1,1"])).toEqual(["0,0,1,0,1,1", "0,0,0,1,1,1"]);
    expect(textOfPoints(pointsOf("0,0, 320,160, 700,480", size))).toBe("0,0,0.5,0.333,1,1");
    expect(pointsOf("0,0,{X},1", size)).toEqual([]);
  });

  test("keep their shape when dragged against the edge", () => {
    const by: Point = [0.75, -0.75];
    expect(textOfPoints(shifted(pointsOf("0.25,0.25,0.5,0.5", size), by))).toBe("0.75,0,1,0.25");
  });

  test("that are inherited stay when the camera adds one, and do not come back when it removes one", () => {
    const values = { motion: { mask: "0,0,0,1,1,1" } };
    expect(changesBy(values, (shapes) => shapes.add("motion", "", triangle))).toEqual([
      edit("motion.mask", ["0,0,0,1,1,1", "0,0,1,0,1,1"]),
    ]);
    expect(changesBy(values, (shapes) => shapes.all[0]?.remove())).toEqual([edit("motion.mask", [])]);
  });

  test("leave the alert zones when they are removed", () => {
    const door = { zones: { lawn: { coordinates: "0,0,1,0,1,1" } }, review: { alerts: { required_zones: ["lawn", "gate"] } } };
    expect(changesBy({ cameras: { door } }, (shapes) => shapes.all[0]?.remove())).toEqual([
      edit("zones.lawn", null),
      edit("review.alerts.required_zones", ["gate"]),
    ]);
  });
});

test("a removed camera leaves each list but one that would then mean every camera", () => {
  const groups = { both: { cameras: ["door", "yard"] }, one: { cameras: ["door"] }, other: { cameras: ["yard"] } };
  expect(mentionsOf("door", { camera_groups: groups }, [])).toEqual([edit("camera_groups.both.cameras", ["yard"])]);
});

test("a new camera gets a plain key, and roles only if it has two streams", () => {
  expect(["Entrée nord", " Cam #2 (back-yard) ", "門"].map(keyFor)).toEqual(["entree_nord", "cam_2_back-yard", ""]);
  expect(cameraOf({ main: " a ", sub: " " })).toEqual({ ffmpeg: { inputs: [{ path: "a" }] } });
  expect(cameraOf({ main: "a", sub: "b" })).toEqual({
    ffmpeg: { inputs: [{ path: "a", roles: ["record"] }, { path: "b", roles: ["detect"] }] },
  });
});
