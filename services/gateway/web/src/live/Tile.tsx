import { BellOff, EllipsisVertical, VideoOff, Volume2, VolumeX } from "lucide-react";
import { type CSSProperties, useEffect, useRef, useState } from "react";
import { lengthOf } from "../format";
import { IconButton, Menu } from "../kit";
import type { AlertStatus } from "../shell/AlertStatus";
import { type Camera, type Stats, useConfig, useStats } from "../shell/context";
import { linkTo } from "../shell/route";
import { useShortcuts } from "../shell/shortcuts";
import { t as shellText } from "../shell/strings";
import { t as videoText } from "../video/strings";
import { useZoom } from "../video/useZoom";
import { Boxes } from "./Boxes";
import { CameraControls } from "./CameraControls";
import { LivePlayer, type LiveState } from "./LivePlayer";
import type { SceneObject } from "./messages";
import { Still } from "./Still";
import { t } from "./strings";
import { useInView } from "./useInView";
import type { View } from "./view";
import { Zones } from "./Zones";

interface Props {
  camera: Camera;
  shape: number;
  view: View;
  alerting: boolean;
  /** Where it is enlarged. Without this it has the screen to itself, and so gets the main stream and sound. */
  link?: string;
}

export function Tile({ camera, shape, view, alerting, link }: Props) {
  const { name, title } = camera;
  const stats = useStats()?.cameras[name];
  const maxFps = useConfig().ui.live_fps;
  const tile = useRef<HTMLElement>(null);
  const picture = useRef<HTMLDivElement>(null);
  const video = useRef<HTMLVideoElement>(null);
  const [player, setPlayer] = useState<LiveState>({ kind: "connecting" });
  const [objects, setObjects] = useState<SceneObject[]>([]);
  const [unmuted, setUnmuted] = useState(false);

  const enabled = stats?.enabled ?? camera.enabled;
  const watched = useInView(tile) && enabled;
  const audible = !link && stats?.video?.audio === true;
  const sound = !link && unmuted;
  const automatic = matchMedia("(width < 760px)").matches ? "sub" : "main";
  const stream = link ? "sub" : view.quality === "auto" ? automatic : view.quality;

  useEffect(() => {
    if (!watched || !video.current) return;
    const onObjects = (seen: SceneObject[]) => setObjects((old) => (old.length + seen.length === 0 ? old : seen));
    const playing = new LivePlayer(video.current, { camera: name, stream, sound, maxFps, onState: setPlayer, onObjects });
    return () => playing.stop();
  }, [name, stream, sound, maxFps, watched]);

  useZoom(picture, !link);
  useShortcuts(audible ? [{ keys: ["m"], label: videoText("sound"), run: () => setUnmuted(!sound) }] : []);

  const state: LiveState = enabled ? stateOf(player, stats) : { kind: "offline", reason: t("turnedOff") };
  // A node sends only when something happens, and its last picture must not pass for the present.
  const quietFor = state.kind === "offline" ? undefined : stats?.quiet_for;
  const alert = alerting && state.kind !== "offline";
  return (
    <article
      ref={tile}
      className="tile live-tile dark"
      data-state={state.kind}
      data-quiet={quietFor ? "" : undefined}
      aria-label={title}
    >
      <div ref={picture} className="picture" style={{ "--shape": shape } as CSSProperties}>
        {watched && (state.kind === "connecting" || state.kind === "stills") && (
          <Still camera={name} repeat={state.kind === "stills"} />
        )}
        <video ref={video} muted={!sound} playsInline />
        {view.zones && <Zones camera={camera} />}
        {view.boxes && <Boxes objects={objects} />}
      </div>
      {state.kind === "offline" && (
        <p className="absent">
          <VideoOff />
          {state.reason}
        </p>
      )}
      {link && <a className="cover" href={link} aria-label={t("enlarge", { camera: title })} />}
      <footer>
        <h2>{title}</h2>
        {alert && <span className="live-alert">{t("alert")}</span>}
        {stats && state.kind !== "offline" && <NoAlertWarning camera={name} answer={stats.alerts} />}
        <span className="live-state" title={"reason" in state ? state.reason : undefined}>
          {quietFor ? t("quiet", { age: lengthOf(quietFor) }) : t(`state.${enabled ? state.kind : "off"}`)}
        </span>
        {audible && (
          <IconButton
            icon={sound ? Volume2 : VolumeX}
            label={videoText("sound")}
            aria-pressed={sound}
            onClick={() => setUnmuted(!sound)}
          />
        )}
        {link && (
          <Menu label={t("optionsOf", { camera: title })} icon={EllipsisVertical}>
            <CameraControls camera={name} />
          </Menu>
        )}
      </footer>
    </article>
  );
}

/** Shows nothing while a person would be reported. */
function NoAlertWarning({ camera, answer: { state, summary, reasons } }: { camera: string; answer: AlertStatus }) {
  if (state === "yes" || state === "mqtt") return null;
  return (
    <a className="live-untold" data-state={state} href={linkTo("why", { camera })} title={[summary, ...reasons.map(({ message }) => message)].join(" ")}>
      <BellOff />
      {shellText(`told.${state}`)}
    </a>
  );
}

function stateOf(player: LiveState, camera?: Stats["cameras"][string]): LiveState {
  const waiting = player.kind === "connecting" || player.kind === "stills";
  return waiting && camera?.error && !camera.online ? { kind: "offline", reason: camera.error } : player;
}
