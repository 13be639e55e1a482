/** Left, top, width and height, in fractions of the picture. */
export type Box = [number, number, number, number];

export function placeOf([left, top, width, height]: Box) {
  return { left: `${left * 100}%`, top: `${top * 100}%`, width: `${width * 100}%`, height: `${height * 100}%` };
}
