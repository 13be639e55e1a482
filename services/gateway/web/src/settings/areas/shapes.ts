import { titleOf } from "../../format";
import type { Draft } from "../draft";
import { t } from "../strings";
import { hasName, isOn, isSection, listOf, namesIn, type Path, textOf, type Value, valueAt } from "../values";
import { outlineTexts, type Point, pointsOf, type Size, textOfPoints } from "./outlines";

export type Kind = "zone" | "motion" | "object";

/** A zone or a mask, with the changes to the config that editing it comes to. */
export interface Shape {
  id: string;
  kind: Kind;
  title: string;
  points: Point[];
  /** Its key, if it is a zone. */
  zone?: string;
  inherited?: boolean;
  move: (points: Point[]) => void;
  remove: () => void;
}

const maskPaths = { motion: ["motion", "mask"], object: ["objects", "mask"] };

export const alertZonesPath = ["review", "alerts", "required_zones"];

/** The shapes of one camera in a draft. */
export class Shapes {
  constructor(
    private readonly draft: Draft,
    private readonly camera: Path,
    private readonly size: Size,
  ) {}

  get zoneNames(): string[] {
    return namesIn(this.own(["zones"]));
  }

  get all(): Shape[] {
    const labels = new Set([...namesIn(this.global(["objects", "filters"])), ...namesIn(this.own(["objects", "filters"]))]);
    return [
      ...this.zoneNames.map((name) => this.zone(name)),
      ...this.masks("motion", maskPaths.motion, t("areas.motion")),
      ...this.masks("object", maskPaths.object, t("areas.object")),
      ...[...labels].flatMap((label) =>
        this.masks("object", ["objects", "filters", label, "mask"], t("areas.labelled", { label: titleOf(label) })),
      ),
    ];
  }

  /** Gives the new shape's id. */
  add(kind: Kind, name: string, points: Point[]): string {
    const coordinates = textOfPoints(points);
    if (kind === "zone") {
      this.set(["zones", name], { coordinates });
      return `zones.${name}`;
    }

    const path = maskPaths[kind];
    const written = this.own(path) ?? this.global(path);
    const key = isSection(written)
      ? freeName("mask", [...namesIn(written), ...namesIn(this.global(path))])
      : outlineTexts(written).length;
    if (typeof key === "string") this.set([...path, key], { coordinates });
    else this.set(path, [...outlineTexts(written), coordinates]);
    return [...path, key].join(".");
  }

  private zone(name: string): Shape {
    const path = ["zones", name];
    return {
      id: path.join("."),
      kind: "zone",
      title: textOf(this.own([...path, "friendly_name"])) || titleOf(name),
      zone: name,
      points: pointsOf(outlineTexts(this.own([...path, "coordinates"])).join(","), this.size),
      move: (points) => this.set([...path, "coordinates"], textOfPoints(points)),
      remove: () => {
        this.set(path, null);
        const required = listOf(this.own(alertZonesPath));
        if (required.includes(name))
          this.set(alertZonesPath, required.length > 1 ? required.filter((each) => each !== name) : null);
      },
    };
  }

  private masks(kind: Kind, path: Path, title: string): Shape[] {
    const [own, global] = [this.own(path), this.global(path)];
    if (isSection(own ?? global))
      return [...new Set([...namesIn(global), ...namesIn(own)])].flatMap((name) => this.namedMask(kind, path, name));
    const texts = outlineTexts(own ?? global);
    return texts.map((text, index) => ({
      id: [...path, index].join("."),
      kind,
      title: texts.length > 1 ? t("areas.numbered", { kind: title, number: index + 1 }) : title,
      points: pointsOf(text, this.size),
      inherited: own === undefined,
      move: (points) => this.set(path, texts.with(index, textOfPoints(points))),
      // With no list of its own, the camera would inherit the global one.
      remove: () => this.set(path, texts.length > 1 || global !== undefined ? texts.toSpliced(index, 1) : null),
    }));
  }

  private namedMask(kind: Kind, masks: Path, name: string): Shape[] {
    const path = [...masks, name];
    const [own, global] = [this.own(path), this.global(path)];
    const part = (key: string) => valueAt(own, [key]) ?? valueAt(global, [key]);
    const isShort = !isSection(own ?? global);
    const shape: Shape = {
      id: path.join("."),
      kind,
      title: titleOf(name),
      points: pointsOf(outlineTexts(isShort ? (own ?? global) : part("coordinates")).join(","), this.size),
      inherited: own === undefined,
      move: (points) => this.set(isShort ? path : [...path, "coordinates"], textOfPoints(points)),
      remove: () => this.set(path, global === undefined ? null : { enabled: false }),
    };
    return isOn(part("enabled") ?? true) ? [shape] : [];
  }

  private own(path: Path) {
    return valueAt(this.draft.values, [...this.camera, ...path]);
  }

  private global(path: Path) {
    return valueAt(this.draft.values, path);
  }

  private set(path: Path, value: Value) {
    this.draft.set([...this.camera, ...path], value);
  }
}

export function freeName(stem: string, taken: string[]): string {
  let number = 1;
  while (hasName(taken, `${stem}_${number}`)) number++;
  return `${stem}_${number}`;
}
