import { CircleHelp, EllipsisVertical, Image, Maximize, ScanSearch, Scissors, Video, Volume2, VolumeX } from "lucide-react";
import { useRef, useState } from "react";
import { path } from "../api/client";
import { fieldOf, momentIn } from "../format";
import { Button, IconButton, LinkButton, Menu, Switch } from "../kit";
import { useStats } from "../shell/context";
import { linkTo, setQuery, useRoute } from "../shell/route";
import { useShortcuts } from "../shell/shortcuts";
import { fitting, shapeOf } from "../video/fitting";
import { toggleFullscreen } from "../video/fullscreen";
import { useSourceOptions } from "../video/sources";
import { t as videoText } from "../video/strings";
import { BoxDrawing } from "./BoxDrawing";
import { ExportForm } from "./ExportForm";
import { type Range, rangeAround, useTimelines } from "./footage";
import { PlaybackControls } from "./PlaybackControls";
import { PlaybackTile } from "./PlaybackTile";
import { Playhead, spans, usePlayhead } from "./Playhead";
import { Search, searchIn, useSearch } from "./Search";
import { t } from "./strings";
import { TimelineView } from "./TimelineView";
import { usePlayback } from "./usePlayback";
import { usePlayheadInUrl } from "./usePlayheadInUrl";

const openingSeconds = 60;

/** The cameras at one moment, over the timeline. The first one has the sound and the search. */
export function HistoryPlayer({ cameras }: { cameras: string[] }) {
  const { query } = useRoute();
  const stats = useStats();
  const [first = ""] = cameras;
  const player = useRef<HTMLDivElement>(null);
  const [playhead] = useState(
    () => new Playhead(momentIn(query.time) ?? Date.now() / 1000 - openingSeconds, Number(query.span) || spans.usual),
  );
  const [sound, setSound] = useState(false);
  const [selection, setSelection] = useState<Range>();
  const [shapes, setShapes] = useState<Partial<Record<string, number>>>({});
  const range = {
    start: usePlayhead(playhead, (position) => rangeAround(position).start),
    end: usePlayhead(playhead, (position) => rangeAround(position).end),
  };
  const timelines = useTimelines(cameras, range);
  const playbacks = usePlayback(playhead, timelines);
  const search = useSearch(first, playhead);
  usePlayheadInUrl(playhead);

  const shape = (camera: string) => shapes[camera] ?? shapeOf(stats, camera) ?? 16 / 9;
  const toggleSearch = () => setQuery({ search: search.period ? undefined : "day", box: undefined });
  function toggleExport() {
    const { time, span } = playhead.position;
    // Close enough that both handles can be grasped.
    if (!selection) playhead.setSpan(Math.min(span, 300));
    playhead.play(false);
    setSelection(
      selection ? undefined : { start: Math.floor(time - Math.min(span / 5, 30)), end: Math.ceil(time + Math.min(span / 5, 30)) },
    );
  }

  useShortcuts([
    { keys: ["m"], label: videoText("sound"), run: () => setSound(!sound) },
    { keys: ["f"], label: videoText("fullScreen"), run: () => toggleFullscreen(player.current) },
    { keys: ["s"], label: t("search.title"), run: toggleSearch },
    { keys: ["e"], label: t("export.title"), run: toggleExport },
  ]);

  return (
    <div ref={player} className="history-player">
      <div className="history-top">
        <div className="stage">
          <div className="wall" style={fitting(cameras.length, shape(first))}>
            {cameras.map((camera) => (
              <PlaybackTile
                key={camera}
                camera={camera}
                playhead={playhead}
                playbacks={playbacks}
                timeline={timelines[camera]?.data}
                error={timelines[camera]?.error?.message}
                sound={sound && camera === first}
                shape={shape(camera)}
                onShape={(seen) =>
                  Math.abs(seen - (shapes[camera] ?? 0)) > 0.02 && setShapes((old) => ({ ...old, [camera]: seen }))
                }
              >
                {search.period && camera === first && <BoxDrawing box={search.box} onDrawn={searchIn} />}
              </PlaybackTile>
            ))}
          </div>
        </div>
        {search.period && <Search search={search} playhead={playhead} />}
      </div>
      {selection && <ExportForm cameras={cameras} range={selection} onChange={setSelection} />}
      <PlaybackControls playhead={playhead} cameras={cameras}>
        <Button
          kind="quiet"
          icon={ScanSearch}
          aria-label={t("search.title")}
          aria-pressed={search.period !== undefined}
          onClick={toggleSearch}
        >
          <span className="history-roomy">{t("search.title")}</span>
        </Button>
        <Button
          kind="quiet"
          icon={Scissors}
          aria-label={t("export.title")}
          aria-pressed={selection !== undefined}
          onClick={toggleExport}
        >
          <span className="history-roomy">{t("export.title")}</span>
        </Button>
        <IconButton
          icon={sound ? Volume2 : VolumeX}
          label={videoText("sound")}
          aria-pressed={sound}
          onClick={() => setSound(!sound)}
        />
        <IconButton icon={Maximize} label={videoText("fullScreen")} onClick={() => toggleFullscreen(player.current)} />
        <Menu label={t("options")} icon={EllipsisVertical}>
          <Options camera={first} playhead={playhead} />
        </Menu>
      </PlaybackControls>
      <TimelineView
        playhead={playhead}
        cameras={cameras}
        timelines={timelines}
        range={range}
        found={search.spans}
        selection={selection}
        onSelect={setSelection}
      />
      <div className="history-legend wide-only">
        {(["motion", "alert", "detection", "gap"] as const).map((kind) => (
          <span key={kind} data-kind={kind}>
            {t(`legend.${kind}`)}
          </span>
        ))}
      </div>
    </div>
  );
}

function Options({ camera, playhead }: { camera: string; playhead: Playhead }) {
  const sourceOptions = useSourceOptions();
  const time = usePlayhead(playhead, (position) => Number(position.time.toFixed(1)));
  const fileName = `${camera}-${fieldOf(time).replaceAll(":", ".")}.jpg`;
  return (
    <>
      <LinkButton kind="quiet" icon={CircleHelp} href={linkTo("why", { camera, time: Math.floor(time) })}>
        {t("why")}
      </LinkButton>
      <LinkButton kind="quiet" icon={Image} href={path`api/${camera}/recordings/${time}/snapshot.jpg`} download={fileName}>
        {t("savePicture")}
      </LinkButton>
      <LinkButton kind="quiet" icon={Video} href={linkTo("live", { camera })}>
        {t("live")}
      </LinkButton>
      <Switch label={videoText("lowBandwidth")} checked={sourceOptions.light} onChange={sourceOptions.setLight} />
    </>
  );
}
