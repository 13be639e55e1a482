import { type KeyboardEvent, type PointerEvent, useEffect, useRef, useState } from "react";
import { momentOf } from "../format";
import { useNames } from "../shell/names";
import { useNow } from "../useNow";
import type { Range, TimeSpan, Timelines } from "./footage";
import { listenForGestures } from "./gestures";
import { Lane } from "./Lane";
import { type Playhead, usePlayhead } from "./Playhead";
import { intervalFor, Ruler } from "./Ruler";
import { t } from "./strings";

interface Props {
  playhead: Playhead;
  cameras: string[];
  timelines: Timelines;
  range: Range;
  /** What a search found on the first camera. */
  found?: TimeSpan[];
  selection?: Range;
  onSelect: (selection: Range) => void;
}

/** The playhead stands in the middle, and time slides under it. */
export function TimelineView({ playhead, cameras, timelines, range, found, selection, onSelect }: Props) {
  const names = useNames();
  const surface = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(1000);
  const span = usePlayhead(playhead, (position) => position.span);
  const pixel = span / width;
  const time = usePlayhead(playhead, (position) => Math.round(position.time / Math.min(1, pixel)) * Math.min(1, pixel));
  const now = useNow(1);

  useEffect(() => {
    const element = surface.current;
    if (!element) return;
    const observer = new ResizeObserver(() => setWidth(Math.max(1, element.clientWidth)));
    observer.observe(element);
    const stop = listenForGestures(element, playhead);
    return () => {
      observer.disconnect();
      stop();
    };
  }, [playhead]);

  const xOf = (moment: number) => width / 2 + (moment - time) / pixel;
  const onScreen = (moment: number) => Math.min(width, Math.max(0, xOf(moment)));

  function handle(chosen: Range, edge: keyof Range) {
    function put(moment: number) {
      const second = Math.round(moment);
      const limited = edge === "start" ? Math.min(second, chosen.end - 1) : Math.max(second, chosen.start + 1);
      onSelect({ ...chosen, [edge]: limited });
      return limited;
    }
    function drag({ currentTarget, pointerId, clientX }: PointerEvent) {
      const left = surface.current?.getBoundingClientRect().left ?? 0;
      if (currentTarget.hasPointerCapture(pointerId)) playhead.preview(put(time + (clientX - left - width / 2) * pixel));
    }
    function nudge(press: KeyboardEvent) {
      const direction = { ArrowLeft: -1, ArrowRight: 1 }[press.key];
      if (!direction) return;
      press.preventDefault();
      put(chosen[edge] + direction * (press.shiftKey ? 60 : 1));
    }
    return (
      <div
        className="history-handle"
        style={{ left: onScreen(chosen[edge]) }}
        {...sliderOf(t(`export.${edge}`), chosen[edge], now)}
        onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
        onPointerMove={drag}
        onLostPointerCapture={() => playhead.release()}
        onKeyDown={nudge}
      />
    );
  }

  return (
    <div className="history-timeline" data-many={cameras.length > 1}>
      <div ref={surface} className="history-surface" {...sliderOf(t("timeline"), Math.floor(time), now)}>
        <div
          aria-hidden="true"
          style={{ width: (range.end - range.start) / pixel, transform: `translateX(${xOf(range.start)}px)` }}
        >
          <Ruler {...range} interval={intervalFor(span, width)} />
          {cameras.map((camera, index) => (
            <Lane key={camera} {...range} timeline={timelines[camera]?.data} found={index === 0 ? found : undefined} now={now} />
          ))}
        </div>
      </div>
      <div className="history-future" style={{ left: onScreen(now) }} hidden={xOf(now) >= width} />
      {cameras.length > 1 && (
        <div className="history-names">
          {cameras.map((camera) => (
            <span key={camera}>{names.camera(camera)}</span>
          ))}
        </div>
      )}
      <div className="history-needle" />
      {selection && (
        <>
          <div
            className="history-selection"
            style={{ left: onScreen(selection.start), right: width - onScreen(selection.end) }}
          />
          {handle(selection, "start")}
          {handle(selection, "end")}
        </>
      )}
    </div>
  );
}

function sliderOf(label: string, time: number, now: number) {
  return {
    role: "slider",
    tabIndex: 0,
    "aria-label": label,
    "aria-valuemin": 0,
    "aria-valuemax": Math.max(now, time),
    "aria-valuenow": time,
    "aria-valuetext": momentOf(time),
  };
}
