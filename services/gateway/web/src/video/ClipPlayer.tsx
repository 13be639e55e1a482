import { useEffect, useRef, useState } from "react";
import { getUrl } from "../api/client";
import { useSteadyQuery } from "../api/queries";
import { useShortcuts } from "../shell/shortcuts";
import { toggleFullscreen } from "./fullscreen";
import { Stream } from "./Stream";
import { t } from "./strings";

const skipSeconds = 5;

/** A clip in a dialog. It tries each playlist in turn: a browser only really knows what it can play once it has tried. */
export function ClipPlayer({ sources, poster }: { sources: string[]; poster?: string }) {
  const stage = useRef<HTMLDivElement>(null);
  const video = useRef<HTMLVideoElement>(null);
  const [attempt, setAttempt] = useState(0);
  const source = sources[attempt];
  // Only the recorded playlist's answer tells that there is no footage, and why.
  const [recorded = ""] = sources;
  const playlist = useSteadyQuery({ queryKey: [recorded], queryFn: () => getUrl(recorded), enabled: source === undefined });

  useEffect(() => {
    if (!video.current || !source) return;
    const stream = new Stream(video.current, source, { onFailure: () => setAttempt(attempt + 1) });
    return () => stream.close();
  }, [source, attempt]);

  function control(press: KeyboardEvent) {
    const element = video.current;
    // With the focus on it, the video's own controls answer.
    if (!element || press.target === element) return;
    if (press.key !== " ") element.currentTime += press.key === "ArrowLeft" ? -skipSeconds : skipSeconds;
    else if (element.paused) element.play().catch(() => undefined);
    else element.pause();
  }
  useShortcuts(
    [
      { keys: [" "], label: t("pause"), run: control },
      { keys: ["ArrowLeft", "ArrowRight"], label: t("skip", { seconds: skipSeconds }), run: control },
      { keys: ["f"], label: t("fullScreen"), run: () => toggleFullscreen(stage.current) },
    ],
    { inDialog: true },
  );

  return (
    <div ref={stage} className="clip dark">
      {source ? (
        <video key={source} ref={video} poster={poster} controls autoPlay muted playsInline />
      ) : (
        <>
          {poster && <img src={poster} alt="" />}
          <p role="status">{playlist.error?.message ?? (playlist.data !== undefined && t("notPlayable"))}</p>
        </>
      )}
    </div>
  );
}
