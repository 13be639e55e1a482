import { memo } from "react";
import { titleOf } from "../format";
import strings from "../locales/en/history.json";
import type { Range, TimeSpan, Timeline } from "./footage";
import { t } from "./strings";

const mostGaps = 200;
const causes: Partial<Record<string, string>> = strings.cause;

export function causeOf(cause: string): string {
  return causes[cause] ?? titleOf(cause);
}

interface Props extends Range {
  timeline?: Timeline;
  found?: TimeSpan[];
  now: number;
}

/** One camera's row of the timeline. In the drawing, x is seconds from the start, and y is 0 to 100. */
export const Lane = memo(function Lane({ timeline, found = [], start, end, now }: Props) {
  const { recorded = [], incidents = [], gaps = [], unavailable = [] } = timeline ?? {};

  const clipped = <T extends { start_time: number; end_time: number | null }>(parts: T[]) =>
    parts
      .map((part) => ({
        ...part,
        from: Math.max(part.start_time, start) - start,
        to: Math.min(part.end_time ?? now, end) - start,
      }))
      .filter(({ from, to }) => from < to);
  const band = (parts: Parameters<typeof clipped>[0], top: number, bottom: number) =>
    clipped(parts)
      .map(({ from, to }) => `M${from} ${top}H${to}V${bottom}H${from}z`)
      .join("");

  const missing = clipped([
    ...gaps.map((gap) => ({ ...gap, label: causeOf(gap.cause) })),
    ...unavailable.map((away) => ({ ...away, label: t("unavailable"), reason: t("away", { recorder: away.recorder }) })),
  ]);
  const longest = missing.sort((a, b) => b.to - b.from - (a.to - a.from)).slice(0, mostGaps);
  const share = (seconds: number) => `${(100 * seconds) / (end - start)}%`;

  return (
    <div className="history-lane">
      <svg viewBox={`0 0 ${end - start} 100`} preserveAspectRatio="none">
        <path className="recorded" d={band(recorded, 0, 100)} />
        <path className="motion" d={timeline && barsOf(timeline, start)} />
        <path
          className="detection"
          d={band(
            incidents.filter(({ severity }) => severity !== "alert"),
            5,
            17,
          )}
        />
        <path
          className="alert"
          d={band(
            incidents.filter(({ severity }) => severity === "alert"),
            5,
            17,
          )}
        />
        <path className="found" d={band(found, 24, 100)} />
      </svg>
      {longest.map(({ from, to, label, reason }) => (
        <div
          key={`${from} ${label}`}
          className="history-gap"
          title={`${label}: ${reason}`}
          style={{ left: share(from), width: share(to - from) }}
        >
          <span>{label}</span>
        </div>
      ))}
    </div>
  );
});

/** By the square root, so that a few seconds of motion still show in a bar of many minutes. */
function barsOf({ start_time: first, step, motion }: Timeline, start: number): string {
  const bar = (seconds: number, index: number) =>
    `M${first - start + index * step} 100v${(-68 * Math.sqrt(seconds / step)).toFixed(1)}h${step * 0.8}V100z`;
  return motion.map((seconds, index) => (seconds > 0 ? bar(seconds, index) : "")).join("");
}
