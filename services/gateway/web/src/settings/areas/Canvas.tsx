import { type KeyboardEvent, type MouseEvent, type PointerEvent, type ReactNode, useRef, useState } from "react";
import { t } from "../strings";
import { inside, type Point, shifted } from "./outlines";
import type { Kind, Shape } from "./shapes";

interface Props {
  shapes: Shape[];
  selected?: Shape;
  /** The corners so far of a shape that is being drawn. */
  newShape?: { kind: Kind; points: Point[] };
  onSelect: (id: string | undefined) => void;
  onSketch: (point: Point) => void;
  /** The new shape's first corner was clicked. */
  onClose: () => void;
  onCorner: (index: number) => void;
  onRemoveCorner: (index: number) => void;
  ratio: number;
  children: ReactNode;
}

const steps: Partial<Record<string, Point>> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const at = ([x, y]: Point) => ({ left: `${100 * x}%`, top: `${100 * y}%` });

/** Outlines over a picture, moved by mouse, finger or keys. */
export function Canvas({
  shapes,
  selected,
  newShape,
  onSelect,
  onSketch,
  onClose,
  onCorner,
  onRemoveCorner,
  ratio,
  children,
}: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const drag = useRef<{ from: Point; follow: (by: Point) => Point[]; points?: Point[] }>(undefined);
  const [dragged, setDragged] = useState<Point[]>();
  const points = dragged ?? selected?.points ?? [];

  function pointOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top, width, height } = frame.current?.getBoundingClientRect() ?? new DOMRect();
    return [(clientX - left) / width, (clientY - top) / height];
  }

  /** `follow` gets how far the pointer has gone since. */
  function grab(event: PointerEvent, follow: (by: Point) => Point[]) {
    event.currentTarget.setPointerCapture(event.pointerId);
    drag.current = { from: pointOf(event), follow };
  }

  function move(event: PointerEvent) {
    if (!drag.current) return;
    const [[x, y], [toX, toY]] = [drag.current.from, pointOf(event)];
    // The release may come before the next render, so it cannot go by the state.
    drag.current.points = drag.current.follow([toX - x, toY - y]);
    setDragged(drag.current.points);
  }

  function release(updateUnsaved: boolean) {
    if (updateUnsaved && drag.current?.points) selected?.move(drag.current.points);
    drag.current = undefined;
    setDragged(undefined);
  }

  function onKey(event: KeyboardEvent, [x, y]: Point, index: number) {
    const step = steps[event.key];
    const length = event.shiftKey ? 0.05 : 0.005;
    if (step) selected?.move(points.with(index, [x + step[0] * length, y + step[1] * length]));
    else if (event.key === "Delete" || event.key === "Backspace") onRemoveCorner(index);
    else return;
    event.preventDefault();
  }

  return (
    <div
      ref={frame}
      className="settings-canvas dark"
      role="group"
      aria-label={t("areas.picture")}
      data-sketching={newShape && ""}
      style={{ aspectRatio: ratio, maxWidth: `${68 * ratio}dvh` }}
      onPointerMove={move}
      onPointerUp={() => release(true)}
      onPointerCancel={() => release(false)}
    >
      {children}
      <svg
        viewBox="0 0 1 1"
        preserveAspectRatio="none"
        aria-hidden
        // A click would be late, and a browser moves a finger's to what it takes for the target.
        onPointerUp={(event) => newShape && event.button === 0 && onSketch(inside(pointOf(event)))}
        onPointerDown={(event) => event.pointerType === "mouse" && event.target === event.currentTarget && onSelect(undefined)}
      >
        {shapes
          .filter((shape) => shape !== selected)
          .map(({ id, kind, points }) => (
            <polygon key={id} data-kind={kind} points={points.join(" ")} onClick={() => !newShape && onSelect(id)} />
          ))}
        {newShape && <polygon data-kind={newShape.kind} data-selected points={newShape.points.join(" ")} />}
      </svg>
      {newShape?.points.map((point, index) => (
        <span
          key={index}
          className="corner"
          data-kind={newShape.kind}
          style={at(point)}
          onPointerUp={() => index === 0 && onClose()}
        />
      ))}
      {selected && (
        <>
          {/* An element of its own, since browsers ignore touch-action within an SVG. */}
          <div
            className="body"
            style={{ clipPath: `polygon(${points.map(([x, y]) => `${100 * x}% ${100 * y}%`).join(",")})` }}
            onPointerDown={(event) => grab(event, (by) => shifted(points, by))}
          />
          <svg className="chosen" viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden>
            <polygon data-kind={selected.kind} data-selected points={points.join(" ")} />
          </svg>
          {selected.points.map(([x, y], index, all) => {
            const [nextX, nextY] = all[(index + 1) % all.length] ?? [x, y];
            const [midX, midY] = [(x + nextX) / 2, (y + nextY) / 2];
            const insert = ([dx, dy]: Point) => all.toSpliced(index + 1, 0, inside([midX + dx, midY + dy]));
            return (
              <span
                key={index}
                className="middle"
                data-hidden={dragged && ""}
                style={at([midX, midY])}
                onPointerDown={(event) => grab(event, insert)}
              />
            );
          })}
          {points.map(([x, y], index) => (
            <button
              key={index}
              type="button"
              className="corner"
              data-kind={selected.kind}
              aria-label={t("areas.corner", { number: index + 1 })}
              style={at([x, y])}
              onFocus={() => onCorner(index)}
              onKeyDown={(event) => onKey(event, [x, y], index)}
              onDoubleClick={() => onRemoveCorner(index)}
              onPointerDown={(event) => {
                onCorner(index);
                grab(event, ([dx, dy]) => points.with(index, inside([x + dx, y + dy])));
              }}
            />
          ))}
        </>
      )}
    </div>
  );
}
