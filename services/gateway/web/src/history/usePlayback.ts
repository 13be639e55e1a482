import { useEffect, useEffectEvent, useState } from "react";
import { attempt, toast } from "../kit";
import type { CameraPlayback } from "./CameraPlayback";
import { findFootage, footageAt, nextStart, type Timelines } from "./footage";
import type { Playhead } from "./Playhead";
import { t } from "./strings";

// A link to an incident starts a little before it, and so perhaps before the footage.
const leadInSeconds = 10;

/** Runs the playhead, and keeps the cameras in the returned set in step with it: it waits whenever one of them must. */
export function usePlayback(playhead: Playhead, timelines: Timelines): Set<CameraPlayback> {
  const [playbacks] = useState(() => new Set<CameraPlayback>());

  const step = useEffectEvent((seconds: number) => {
    const { position } = playhead;
    const found = [...playbacks].map((playback) => {
      const footage = footageAt(timelines[playback.camera]?.data, position.dragged ?? position.time);
      return { playback, footage: footage === "unknown" && timelines[playback.camera]?.error ? "none" : footage };
    });
    const ready = found.map(({ playback, footage }) => playback.follow(position, footage));
    if (!position.playing || position.dragged !== undefined || ready.includes(false)) return;
    const cameras = found.map(({ playback }) => playback.camera);
    if (found.some(({ footage }) => footage !== "none")) playhead.advance(seconds);
    else if (cameras.some((camera) => !timelines[camera]?.error)) crossGap(playhead, cameras, timelines);
  });

  useEffect(() => {
    let last = performance.now();
    let frame = requestAnimationFrame(function tick(now) {
      step(Math.min(1, Math.max(0, now - last) / 1000));
      last = now;
      frame = requestAnimationFrame(tick);
    });
    // A hidden page gets no frames, and its videos would run on alone.
    function pauseIfHidden() {
      if (!document.hidden) return;
      playhead.play(false);
      step(0);
    }
    document.addEventListener("visibilitychange", pauseIfHidden);
    return () => {
      cancelAnimationFrame(frame);
      document.removeEventListener("visibilitychange", pauseIfHidden);
    };
  }, [playhead]);

  return playbacks;
}

/** Playback skips a gap that it runs into. Someone who went to one wants to read its cause. */
function crossGap(playhead: Playhead, cameras: string[], timelines: Timelines): void {
  const { time, placed } = playhead.position;
  const next = nextStart(
    cameras.map((camera) => timelines[camera]?.data),
    time,
  );
  if (next !== undefined && (!placed || next - time < leadInSeconds)) {
    playhead.seek(next);
    return;
  }
  playhead.play(false);
  if (!placed) void goToFootage(playhead, cameras, "later");
}

export function goToFootage(playhead: Playhead, cameras: string[], direction: "earlier" | "later"): Promise<boolean> {
  const { time, jumps } = playhead.position;
  return attempt(async () => {
    const found = await findFootage(cameras, time, direction);
    if (playhead.position.jumps !== jumps) return;
    if (found === undefined) {
      const recent = Date.now() / 1000 - time < 30 * 86_400;
      toast(t(direction === "earlier" ? "nothingEarlier" : recent ? "caughtUp" : "nothingLater"), "accent");
      return;
    }
    playhead.seek(found);
    playhead.play(true);
  });
}
