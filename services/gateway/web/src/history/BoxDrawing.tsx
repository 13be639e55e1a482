import { type PointerEvent, useState } from "react";
import { type Box, placeOf } from "../video/box";

type Point = [number, number];

const smallest = 0.01;

/** Lies over a picture, and lets a box be dragged out on it. */
export function BoxDrawing({ box, onDrawn }: { box?: Box; onDrawn: (box: Box) => void }) {
  const [drag, setDrag] = useState<[from: Point, to: Point]>();
  const shown = drag ? between(...drag) : box;

  return (
    <div
      className="history-drawing"
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        setDrag([pointOf(event), pointOf(event)]);
      }}
      onPointerMove={(event) => drag && setDrag([drag[0], pointOf(event)])}
      onPointerUp={(event) => {
        const drawn = drag && between(drag[0], pointOf(event));
        if (drawn && Math.min(drawn[2], drawn[3]) >= smallest) onDrawn(drawn);
      }}
      onLostPointerCapture={() => setDrag(undefined)}
    >
      {shown && <div style={placeOf(shown)} />}
    </div>
  );
}

function pointOf({ clientX, clientY, currentTarget }: PointerEvent): Point {
  const { left, top, width, height } = currentTarget.getBoundingClientRect();
  const within = (share: number) => Math.min(1, Math.max(0, share));
  return [within((clientX - left) / width), within((clientY - top) / height)];
}

function between([x1, y1]: Point, [x2, y2]: Point): Box {
  return [Math.min(x1, x2), Math.min(y1, y2), Math.abs(x2 - x1), Math.abs(y2 - y1)];
}
