import { ScanSearch, X } from "lucide-react";
import { useState } from "react";
import { useApiQuery } from "../api/queries";
import { dayOf, lengthOf, timeOf } from "../format";
import { Button, Empty, IconButton, Loaded, Select } from "../kit";
import { setQuery, useRoute } from "../shell/route";
import type { Box } from "../video/box";
import { frameUrl } from "../video/frames";
import type { TimeSpan } from "./footage";
import { type Playhead, usePlayhead } from "./Playhead";
import { t } from "./strings";

const periods = ["day", "week", "month"] as const;
const pageLength = 20;
const mostFound = 5000;
const day = 86_400;

/** The search that the URL asks for: `search` is a period, and `box` the part of the picture. */
export function useSearch(camera: string, playhead: Playhead) {
  const { query } = useRoute();
  const period = periods.find((each) => each === query.search);
  const numbers = query.box?.split(",").map(Number);
  const box = numbers?.length === 4 ? (numbers as Box) : undefined;
  const before = usePlayhead(playhead, ({ time }) => midnight(period === "day" ? time : Date.now() / 1000, 1));
  const after = searchStart(period ?? "day", before);
  const active = period !== undefined && box !== undefined;
  const found = useApiQuery("/api/{camera}/motion", {
    path: { camera },
    query: { after, before, box: query.box },
    enabled: active,
    pollSeconds: 30,
  });
  return { camera, period, box, found, spans: active ? found.data : undefined };
}

/** The local midnight that is so many days from the start of a moment's day. */
export function midnight(time: number, days: number): number {
  return new Date(time * 1000).setHours(24 * days, 0, 0, 0) / 1000;
}

export function searchStart(period: (typeof periods)[number], end: number): number {
  // The server searches 31 times 24 hours at most, which the month in which summer time ends would pass.
  return Math.max(midnight(end, -{ day: 1, week: 7, month: 31 }[period]), end - 31 * day);
}

export function searchIn(box: Box): void {
  setQuery({ box: box.map((share) => Number(share.toFixed(3))).join() });
}

export function Search({ search, playhead }: { search: ReturnType<typeof useSearch>; playhead: Playhead }) {
  const { camera, period = "day", box, found } = search;
  return (
    <aside className="card history-search" aria-label={t("search.title")}>
      <div className="row">
        <h2 className="spring">{t("search.title")}</h2>
        <Select
          aria-label={t("search.within")}
          value={period}
          options={periods.map((value) => ({ value, label: t(`search.${value}`) }))}
          onChange={(chosen) => setQuery({ search: chosen })}
        />
        <IconButton icon={X} label={t("search.close")} onClick={() => setQuery({ search: undefined, box: undefined })} />
      </div>
      {box ? (
        <Loaded from={found}>{(spans) => <SearchResults camera={camera} spans={spans} playhead={playhead} />}</Loaded>
      ) : (
        <div className="stack">
          <p className="muted">{t("search.hint")}</p>
          <Button onClick={() => searchIn([0, 0, 1, 1])}>{t("search.whole")}</Button>
        </div>
      )}
    </aside>
  );
}

function SearchResults({ camera, spans, playhead }: { camera: string; spans: TimeSpan[]; playhead: Playhead }) {
  const [length, setLength] = useState(pageLength);
  const current = usePlayhead(
    playhead,
    ({ time }) => spans.find((span) => span.start_time - 2 <= time && time < span.end_time)?.start_time ?? 0,
  );
  if (spans.length === 0) return <Empty icon={ScanSearch} title={t("search.none")} />;

  function watch(start: number) {
    playhead.seek(start - 1);
    playhead.play(true);
  }
  return (
    <>
      <p className="muted" role="status">
        {t(spans.length < mostFound ? "search.found" : "search.cut", { count: spans.length })}
      </p>
      <div className="history-finds">
        {spans
          .slice(-length)
          .reverse()
          .map(({ start_time: start, end_time: end }) => (
            <button key={start} aria-current={start === current} onClick={() => watch(start)}>
              <img
                src={frameUrl(camera, { time: Math.min(start + 1, (start + end) / 2), rough: false, height: 108 })}
                alt=""
                loading="lazy"
              />
              <span>
                {timeOf(start)}
                <small>
                  {dayOf(start)} · {lengthOf(end - start)}
                </small>
              </span>
            </button>
          ))}
        {length < spans.length && <Button onClick={() => setLength(length + pageLength)}>{t("search.more")}</Button>}
      </div>
    </>
  );
}
