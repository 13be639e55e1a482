import { Pause, Play, RotateCcw, RotateCw, SkipBack, SkipForward, ZoomIn, ZoomOut } from "lucide-react";
import type { PropsWithChildren } from "react";
import { api } from "../api/client";
import { attempt, IconButton, Select, toast } from "../kit";
import { useShortcuts } from "../shell/shortcuts";
import { t as videoText } from "../video/strings";
import { MomentInput } from "./MomentInput";
import { type Playhead, spans, speeds, usePlayhead } from "./Playhead";
import { t } from "./strings";

const seconds = 10;
const leadInSeconds = 2;

type Props = PropsWithChildren<{ playhead: Playhead; cameras: string[] }>;

/** The controls of the playhead, and their keys. */
export function PlaybackControls({ playhead, cameras, children }: Props) {
  const time = usePlayhead(playhead, (position) => Math.floor(position.dragged ?? position.time));
  const playing = usePlayhead(playhead, (position) => position.playing);
  const speed = usePlayhead(playhead, (position) => position.speed);
  const span = usePlayhead(playhead, (position) => position.span);

  const toIncident = (later: boolean) =>
    void attempt(async () => {
      const at = playhead.position.time + leadInSeconds;
      // Going back a second time passes the incident that has just begun to play.
      const where = later ? { started_after: at + 0.5, sort: "date_asc" } : { before: at - 3 };
      const [incident] = await api.get("/api/review", { query: { cameras: cameras.join(), limit: 1, ...where } });
      if (incident) playhead.seek(incident.start_time - leadInSeconds);
      else toast(t("noIncident"), "accent");
    });

  function nudge(by: number) {
    playhead.play(false);
    playhead.skip(by);
  }

  useShortcuts([
    { keys: [" "], label: videoText("pause"), run: () => playhead.play(!playing) },
    {
      keys: ["ArrowLeft", "ArrowRight"],
      label: t("keys.step", { seconds }),
      run: ({ key, shiftKey }) => playhead.skip((key === "ArrowLeft" ? -1 : 1) * (shiftKey ? 60 : seconds)),
    },
    { keys: [",", "."], label: t("keys.frame"), run: ({ key }) => nudge(key === "," ? -0.1 : 0.1) },
    { keys: ["p", "n"], label: t("keys.incident"), run: ({ key }) => toIncident(key === "n") },
    {
      keys: ["<", ">"],
      label: t("keys.speed"),
      run: ({ key }) => playhead.setSpeed(speeds[speeds.indexOf(speed) + (key === "<" ? -1 : 1)] ?? speed),
    },
    { keys: ["-", "+", "="], label: t("keys.zoom"), run: ({ key }) => playhead.zoom(key === "-" ? 2 : 0.5) },
  ]);

  return (
    <div className="history-transport">
      <div className="history-when">
        <MomentInput aria-label={t("moment")} time={time} onChange={(typed) => playhead.seek(typed)} />
        <Select
          aria-label={t("speed")}
          value={String(speed)}
          options={speeds.map((each) => ({ value: String(each), label: `${each}×` }))}
          onChange={(chosen) => playhead.setSpeed(Number(chosen))}
        />
      </div>
      <div className="history-buttons">
        <IconButton icon={SkipBack} label={t("previous")} onClick={() => toIncident(false)} />
        <IconButton icon={RotateCcw} label={t("back", { seconds })} onClick={() => playhead.skip(-seconds)} />
        <IconButton
          kind="primary"
          icon={playing ? Pause : Play}
          label={t(playing ? "pause" : "play")}
          onClick={() => playhead.play(!playing)}
        />
        <IconButton icon={RotateCw} label={t("forward", { seconds })} onClick={() => playhead.skip(seconds)} />
        <IconButton icon={SkipForward} label={t("next")} onClick={() => toIncident(true)} />
      </div>
      <div className="history-tools">
        {children}
        <IconButton icon={ZoomOut} label={t("zoomOut")} disabled={span >= spans.most} onClick={() => playhead.zoom(2)} />
        <IconButton icon={ZoomIn} label={t("zoomIn")} disabled={span <= spans.least} onClick={() => playhead.zoom(0.5)} />
      </div>
    </div>
  );
}
