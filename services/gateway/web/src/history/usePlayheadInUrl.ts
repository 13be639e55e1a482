import { useEffect, useRef } from "react";
import { momentIn } from "../format";
import { setQuery, useRoute } from "../shell/route";
import { type Playhead, spans } from "./Playhead";

// Safari allows 100 changes of the URL in 30 seconds.
const everyMs = 1000;

/** Keeps the playhead in the URL, and goes where a link or the Back button says. */
export function usePlayheadInUrl(playhead: Playhead): void {
  const { time } = useRoute().query;
  const written = useRef(time);

  useEffect(() => {
    const moment = momentIn(time);
    if (time !== written.current && moment) playhead.seek(moment);
    written.current = time;
  }, [playhead, time]);

  useEffect(() => {
    const timer = setInterval(() => {
      const { time, span, dragged } = playhead.position;
      // The next page may be on its way already.
      if (dragged !== undefined || !/^#\/history(\?|$)/.test(location.hash)) return;
      if (new URLSearchParams(location.hash.split("?")[1]).get("time") !== (written.current ?? null)) return;
      written.current = String(Math.floor(time));
      setQuery({ time: written.current, span: span === spans.usual ? undefined : Math.round(span) });
    }, everyMs);
    return () => clearInterval(timer);
  }, [playhead]);
}
