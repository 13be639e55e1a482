import { listOf, textOf, type Value } from "../values";

/** In fractions of the picture. */
export type Point = [x: number, y: number];

export interface Size {
  width: number;
  height: number;
}

/** The outlines in a value, which may be one, a list of them, or a list of one's points. */
export function outlineTexts(value: Value | undefined): string[] {
  const items = listOf(value)
    .map((item) => listOf(item).flatMap(listOf).map(textOf).join(","))
    .filter(Boolean);
  return items.length > 2 && items.every((item) => item.split(",").length <= 2) ? [items.join(",")] : items;
}

/** An outline with any value above 1 is in pixels of `size`. */
export function pointsOf(text: string, size: Size): Point[] {
  const numbers = text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(Number);
  if (numbers.some(Number.isNaN)) return [];
  const { width, height } = numbers.some((number) => number > 1) ? size : { width: 1, height: 1 };
  return numbers.flatMap<Point>((y, index) => (index % 2 === 1 ? [[(numbers[index - 1] ?? 0) / width, y / height]] : []));
}

export function textOfPoints(points: Point[]): string {
  return points.flatMap((point) => inside(point).map((number) => Number(number.toFixed(3)))).join(",");
}

export function inside([x, y]: Point): Point {
  return [Math.min(1, Math.max(0, x)), Math.min(1, Math.max(0, y))];
}

/** Moves the whole outline, as far as it stays within the picture. */
export function shifted(points: Point[], by: Point): Point[] {
  const [dx = 0, dy = 0] = ([0, 1] as const).map((axis) => {
    const along = points.map((point) => point[axis]);
    return Math.min(1 - Math.max(...along), Math.max(-Math.min(...along), by[axis]));
  });
  return points.map(([x, y]) => [x + dx, y + dy]);
}
