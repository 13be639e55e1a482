import { type RefObject, useEffect } from "react";

interface Point {
  x: number;
  y: number;
}

const most = 8;

/** Lets the wheel or a pinch magnify a tile's picture, and a drag move it. A double click undoes that. */
export function useZoom(picture: RefObject<HTMLElement | null>, enabled: boolean): void {
  useEffect(
    () => (enabled && picture.current?.parentElement ? magnify(picture.current, picture.current.parentElement) : undefined),
    [picture, enabled],
  );
}

function magnify(picture: HTMLElement, tile: HTMLElement): () => void {
  const listening = new AbortController();
  const options = { signal: listening.signal, passive: false };
  const fingers = new Map<number, Point>();
  let [scale, shift] = [1, { x: 0, y: 0 }];

  /** From the middle of the tile. */
  function pointOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top, width, height } = tile.getBoundingClientRect();
    return { x: clientX - left - width / 2, y: clientY - top - height / 2 };
  }

  /** What was at `from` comes to be at `to`, as far as the picture's edges allow. */
  function change(factor: number, from: Point, to: Point) {
    const next = Math.min(most, Math.max(1, scale * factor));
    function along(axis: keyof Point, size: number, room: number) {
      const slack = Math.max(0, size * next - room) / 2;
      return Math.min(slack, Math.max(-slack, to[axis] - ((from[axis] - shift[axis]) * next) / scale));
    }
    shift = { x: along("x", picture.offsetWidth, tile.offsetWidth), y: along("y", picture.offsetHeight, tile.offsetHeight) };
    scale = next;
    picture.style.transform = scale > 1 ? `translate(${shift.x}px, ${shift.y}px) scale(${scale})` : "";
    picture.style.touchAction = scale > 1 ? "none" : "pan-y";
    picture.style.cursor = scale > 1 ? "grab" : "";
  }

  function move(event: PointerEvent) {
    const [from, to] = [fingers.get(event.pointerId), pointOf(event)];
    if (!from) return;
    fingers.set(event.pointerId, to);
    const other = [...fingers.values()].find((finger) => finger !== to);
    const distance = (point: Point) => (other ? Math.max(1, Math.hypot(point.x - other.x, point.y - other.y)) : 1);
    change(distance(to) / distance(from), from, to);
  }

  function press(event: PointerEvent) {
    picture.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, pointOf(event));
  }

  function roll(wheel: WheelEvent) {
    wheel.preventDefault();
    change(Math.exp(-wheel.deltaY * (wheel.ctrlKey ? 0.01 : 0.002)), pointOf(wheel), pointOf(wheel));
  }

  const reset = () => change(0, shift, shift);
  reset();
  picture.addEventListener("pointerdown", press, options);
  picture.addEventListener("pointermove", move, options);
  picture.addEventListener("lostpointercapture", ({ pointerId }) => fingers.delete(pointerId), options);
  picture.addEventListener("wheel", roll, options);
  picture.addEventListener("dblclick", reset, options);
  return () => {
    listening.abort();
    reset();
  };
}
