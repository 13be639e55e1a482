import type { CameraConfig } from "../api/config";

/** Left, top, width and height, in fractions of the picture. */
export type Box = [number, number, number, number];

export function placeOf([left, top, width, height]: Box) {
  return { left: `${left * 100}%`, top: `${top * 100}%`, width: `${width * 100}%`, height: `${height * 100}%` };
}

/** The corners of a zone or a mask, in fractions of the picture. With any value above 1, it is given in pixels. */
export function cornersOf(coordinates: string, { width, height }: CameraConfig["detect"]): [number, number][] {
  const numbers = coordinates.split(",").map(Number);
  const [across, down] = numbers.some((number) => number > 1) ? [width ?? Infinity, height ?? Infinity] : [1, 1];
  return numbers.flatMap((x, index) => (index % 2 ? [] : [[x / across, (numbers[index + 1] ?? 0) / down] as [number, number]]));
}
