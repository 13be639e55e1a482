import { ChevronsLeft, ChevronsRight, VideoOff } from "lucide-react";
import { type CSSProperties, type ReactNode, useEffect, useRef, useState } from "react";
import { Button, Loading } from "../kit";
import { useNames } from "../shell/names";
import { BlobImage } from "../video/BlobImage";
import { useSourceOptions } from "../video/sources";
import { useZoom } from "../video/useZoom";
import { CameraPlayback, type TileContent } from "./CameraPlayback";
import { holds, type Timeline } from "./footage";
import { causeOf } from "./Lane";
import { type Playhead, usePlayhead } from "./Playhead";
import { t } from "./strings";
import { goToFootage } from "./usePlayback";

interface Props {
  camera: string;
  playhead: Playhead;
  playbacks: Set<CameraPlayback>;
  timeline?: Timeline;
  error?: string;
  sound: boolean;
  /** The footage's, once a frame has shown it. */
  shape: number;
  onShape: (shape: number) => void;
  /** Lies over the picture, and takes the pointer. */
  children?: ReactNode;
}

/** One camera at the playhead's moment. */
export function PlaybackTile({ camera, playhead, playbacks, timeline, error, sound, shape, onShape, children }: Props) {
  const title = useNames().camera(camera);
  const { proxyUrl, light } = useSourceOptions();
  const picture = useRef<HTMLDivElement>(null);
  const video = useRef<HTMLVideoElement>(null);
  const [showing, setShowing] = useState<TileContent>({ kind: "waiting" });

  useZoom(picture, !children);
  useEffect(() => {
    if (!video.current) return;
    const playback = new CameraPlayback(camera, video.current, { proxyUrl, light }, setShowing);
    playbacks.add(playback);
    return () => {
      playbacks.delete(playback);
      playback.close();
    };
  }, [camera, playbacks, proxyUrl, light]);

  const measure = ({ videoWidth, videoHeight }: HTMLVideoElement) => videoHeight > 0 && onShape(videoWidth / videoHeight);
  return (
    <article
      className="tile history-screen dark"
      aria-label={title}
      data-state={showing.kind}
      data-time={showing.kind === "picture" ? showing.time : undefined}
    >
      <div ref={picture} className="picture" style={{ "--shape": shape } as CSSProperties}>
        <video ref={video} muted={!sound} playsInline onResize={({ currentTarget }) => measure(currentTarget)} />
        {showing.kind === "picture" && <BlobImage picture={showing.picture} onShape={onShape} />}
        {children}
      </div>
      {showing.kind === "waiting" && (
        <div className="absent">
          <Loading />
        </div>
      )}
      {showing.kind === "absent" && <NoFootage camera={camera} playhead={playhead} timeline={timeline} error={error} />}
      <footer>
        <h2>{title}</h2>
      </footer>
    </article>
  );
}

function NoFootage({ camera, playhead, timeline, error }: Pick<Props, "camera" | "playhead" | "timeline" | "error">) {
  const words = usePlayhead(playhead, ({ time, dragged }) => JSON.stringify(explainNoFootage(timeline, dragged ?? time)));
  const [title, reason] = error ? [t("unavailable"), error] : (JSON.parse(words) as string[]);
  return (
    <div className="absent">
      <VideoOff />
      <strong>{title}</strong>
      {reason}
      {!error && (
        <div className="row">
          <Button icon={ChevronsLeft} onClick={() => void goToFootage(playhead, [camera], "earlier")}>
            {t("earlier")}
          </Button>
          <Button icon={ChevronsRight} onClick={() => void goToFootage(playhead, [camera], "later")}>
            {t("later")}
          </Button>
        </div>
      )}
    </div>
  );
}

export function explainNoFootage(timeline: Timeline | undefined, time: number): [title: string, reason: string] {
  const away = timeline?.unavailable.find((each) => holds(each, time));
  if (away) return [t("unavailable"), t("away", { recorder: away.recorder })];
  const gap = timeline?.gaps.find((each) => holds(each, time));
  if (gap) return [causeOf(gap.cause), gap.reason];
  return [t("noFootage"), t(time > Date.now() / 1000 - 45 ? "notYet" : "notKept")];
}
