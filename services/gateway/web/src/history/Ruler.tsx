import { memo } from "react";
import type { Range } from "./footage";

const intervals = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 2 * 3600, 3 * 3600, 6 * 3600];
const labelPixels = 84;
const quarter = 900;

const formats = {
  second: new Intl.DateTimeFormat(undefined, { timeStyle: "medium" }),
  minute: new Intl.DateTimeFormat(undefined, { timeStyle: "short" }),
  day: new Intl.DateTimeFormat(undefined, { weekday: "short", day: "numeric", month: "short" }),
};

export function intervalFor(span: number, pixels: number): number {
  return intervals.find((interval) => (interval / span) * pixels >= labelPixels) ?? 12 * 3600;
}

/** The moments that are a multiple of `interval` on the local clock, each with how it is labelled. */
export function ticksIn({ start, end }: Range, interval: number): { time: number; unit: keyof typeof formats }[] {
  // Every zone is some quarters of an hour from UTC, so round local times are among these, also when summer time ends.
  const stride = quarter % interval === 0 ? interval : interval > quarter ? quarter : 60;
  const first = Math.ceil(start / stride) * stride;
  return Array.from({ length: Math.ceil((end - first) / stride) }, (_, index) => first + index * stride).flatMap((time) => {
    const date = new Date(time * 1000);
    const ofDay = date.getHours() * 3600 + date.getMinutes() * 60 + date.getSeconds();
    return ofDay % interval === 0 ? { time, unit: ofDay === 0 ? "day" : interval < 60 ? "second" : "minute" } : [];
  });
}

export const Ruler = memo(function Ruler({ start, end, interval }: Range & { interval: number }) {
  return (
    <div className="history-ruler">
      {ticksIn({ start, end }, interval).map(({ time, unit }) => (
        <span key={time} data-day={unit === "day"} style={{ left: `${(100 * (time - start)) / (end - start)}%` }}>
          {formats[unit].format(time * 1000)}
        </span>
      ))}
    </div>
  );
});
