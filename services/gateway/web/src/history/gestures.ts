import type { Playhead } from "./Playhead";

const clickPixels = 5;
const wheelRestMs = 200;

/** A drag moves the timeline under the playhead, a click goes to its moment, and the wheel or a pinch zooms. Returns the undo. */
export function listenForGestures(surface: HTMLElement, playhead: Playhead): () => void {
  const listening = new AbortController();
  const options = { signal: listening.signal, passive: false };
  const fingers = new Map<number, number>();
  let moved = false;
  let wheelTimer: number | undefined;

  const seconds = (pixels: number) => (pixels / surface.clientWidth) * playhead.position.span;
  const spread = () => Math.max(20, Math.max(...fingers.values()) - Math.min(...fingers.values()));

  function press({ pointerId, clientX, button }: PointerEvent) {
    if (button !== 0) return;
    surface.setPointerCapture(pointerId);
    moved = fingers.set(pointerId, clientX).size > 1;
  }

  function move({ pointerId, clientX }: PointerEvent) {
    const from = fingers.get(pointerId);
    if (from === undefined || (!moved && Math.abs(clientX - from) < clickPixels)) return;
    moved = true;
    const before = spread();
    fingers.set(pointerId, clientX);
    if (fingers.size > 1) playhead.zoom(before / spread());
    else playhead.drag(playhead.position.time + seconds(from - clientX));
  }

  function lift({ pointerId, clientX, type }: PointerEvent) {
    if (!fingers.delete(pointerId) || fingers.size > 0) return;
    const { left, width } = surface.getBoundingClientRect();
    if (playhead.position.dragged !== undefined) playhead.release();
    else if (!moved && type === "pointerup") playhead.skip(seconds(clientX - left - width / 2));
  }

  function roll(wheel: WheelEvent) {
    wheel.preventDefault();
    const unit = wheel.deltaMode === wheel.DOM_DELTA_PIXEL ? 1 : 32;
    if (Math.abs(wheel.deltaX) <= Math.abs(wheel.deltaY)) {
      // A pinch on a touchpad comes as small steps of the wheel with Ctrl.
      playhead.zoom(Math.exp(wheel.deltaY * unit * (wheel.ctrlKey ? 0.01 : 0.003)));
      return;
    }
    playhead.drag(playhead.position.time + seconds(wheel.deltaX * unit));
    clearTimeout(wheelTimer);
    wheelTimer = setTimeout(() => playhead.release(), wheelRestMs);
  }

  surface.addEventListener("pointerdown", press, options);
  surface.addEventListener("pointermove", move, options);
  surface.addEventListener("pointerup", lift, options);
  surface.addEventListener("pointercancel", lift, options);
  surface.addEventListener("wheel", roll, options);
  return () => {
    listening.abort();
    clearTimeout(wheelTimer);
  };
}
