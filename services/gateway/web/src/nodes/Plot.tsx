import { type KeyboardEvent, type PointerEvent, useState } from "react";
import { momentOf } from "../format";
import type { Reading } from "./node";
import { t } from "./strings";

interface Props {
  title: string;
  readings: Reading[];
  from: number;
  to: number;
  format: (value: number) => string;
}

const hours = new Intl.DateTimeFormat(undefined, { hour: "numeric", minute: "2-digit" });
const dates = new Intl.DateTimeFormat(undefined, { day: "numeric", month: "short" });

/** A sensor over time, with a band where readings were merged. The pointer or the arrow keys pick one to read. */
export function Plot({ title, readings, from, to, format }: Props) {
  const [picked, setPicked] = useState<number>();
  const index = Math.min(picked ?? Infinity, readings.length - 1);
  const shown = readings[index];
  if (!shown) {
    return (
      <figure className="nodes-plot">
        <figcaption>
          <strong>{title}</strong> <span className="muted">{t("noReadings")}</span>
        </figcaption>
      </figure>
    );
  }

  const [least, most] = [Math.min(...readings.map(({ min }) => min)), Math.max(...readings.map(({ max }) => max))];
  const levels = levelsOf(least, most);
  const [bottom = 0, top = 1] = [levels[0], levels.at(-1)];
  const x = (time: number) => (100 * (time - from)) / (to - from);
  const y = (value: number) => (100 * (top - value)) / (top - bottom);
  const points = (key: "value" | "min" | "max") => readings.map((each) => `${x(each.time)},${y(each[key])}`);
  const clock = to - from > 2 * 86400 ? dates : hours;

  function point({ clientX, currentTarget }: PointerEvent) {
    const { left, width } = currentTarget.getBoundingClientRect();
    const distances = readings.map(({ time }) => Math.abs(x(time) - (100 * (clientX - left)) / width));
    setPicked(distances.indexOf(Math.min(...distances)));
  }

  function step({ key }: KeyboardEvent) {
    if (key === "ArrowLeft" || key === "ArrowRight") setPicked(Math.max(0, index + (key === "ArrowLeft" ? -1 : 1)));
  }

  return (
    <figure className="nodes-plot">
      <figcaption>
        <strong>{title}</strong> <span>{format(shown.value)}</span> <span className="muted">{momentOf(shown.time)}</span>
      </figcaption>
      <div className="nodes-levels muted" aria-hidden>
        {levels.toReversed().map((level) => (
          <span key={level}>{format(level)}</span>
        ))}
      </div>
      <div
        className="nodes-area"
        role="slider"
        tabIndex={0}
        aria-label={t("plot", { sensor: title, least: format(least), most: format(most) })}
        aria-valuemin={0}
        aria-valuemax={readings.length - 1}
        aria-valuenow={index}
        aria-valuetext={`${format(shown.value)}, ${momentOf(shown.time)}`}
        onPointerMove={point}
        onPointerLeave={() => setPicked(undefined)}
        onKeyDown={step}
      >
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden>
          {levels.map((level) => (
            <line key={level} x1={0} x2={100} y1={y(level)} y2={y(level)} />
          ))}
          <polygon points={[...points("max"), ...points("min").reverse()].join(" ")} />
          <polyline points={points("value").join(" ")} />
        </svg>
        <span className="nodes-dot" style={{ left: `${x(shown.time)}%`, top: `${y(shown.value)}%` }} />
      </div>
      <div className="nodes-times muted" aria-hidden>
        {[0, 1, 2, 3].map((third) => (
          <span key={third}>{clock.format(1000 * (from + (third * (to - from)) / 3))}</span>
        ))}
      </div>
    </figure>
  );
}

/** A few round values, evenly apart, that take in both. */
function levelsOf(least: number, most: number): number[] {
  const rough = (most - least) / 3 || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(0.01, power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10));
  const first = Math.floor(least / step);
  return Array.from({ length: Math.max(2, Math.ceil(most / step) - first + 1) }, (_, index) => (first + index) * step);
}
