import { ChevronLeft, Eye, Maximize, Plus, VideoOff } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { useAlertingCameras } from "../api/feed";
import { Empty, Field, IconButton, LinkButton, Menu, Page, Select, Switch, Tabs } from "../kit";
import { type Camera, useCameras, useProfile, useStats } from "../shell/context";
import { useGroups } from "../shell/names";
import { goTo, linkTo, setQuery, useRoute } from "../shell/route";
import { useShortcuts } from "../shell/shortcuts";
import { fitting, shapeOf } from "../video/fitting";
import { toggleFullscreen } from "../video/fullscreen";
import { t as videoText } from "../video/strings";
import { CameraControls } from "./CameraControls";
import { t } from "./strings";
import { Tile } from "./Tile";
import { qualities, useView, type View } from "./view";
import "./live.css";

export default function Live() {
  const { query } = useRoute();
  const { admin } = useProfile();
  const [cameras, groups, stats, view] = [useCameras(), useGroups(), useStats(), useView()];
  const stage = useRef<HTMLDivElement>(null);
  const alerting = useAlertingCameras();

  const group = groups.find(({ name }) => name === query.group);
  const listed = cameras.filter((camera) => (group ? group.cameras.includes(camera.name) : camera.ui.dashboard));
  const shown = query.camera ? cameras.filter(({ name }) => name === query.camera) : listed;
  const alone = shown.length === 1 ? shown[0] : undefined;

  const firstRun = admin && cameras.length === 0 && location.hash.length <= 2;
  useEffect(() => (firstRun ? goTo("add-camera", {}, { replace: true }) : undefined), [firstRun]);

  function step({ key }: KeyboardEvent) {
    const at = listed.findIndex(({ name }) => name === query.camera);
    const next = key === "ArrowRight" ? (at + 1) % listed.length : Math.max(at, 0) - 1;
    setQuery({ camera: listed.at(next)?.name }, { replace: at >= 0 });
  }
  useShortcuts([
    { keys: ["ArrowLeft", "ArrowRight"], label: t("keys.next"), run: step },
    { keys: ["Escape"], label: t("keys.back"), run: () => setQuery({ camera: undefined }, { replace: false }) },
    { keys: ["f"], label: videoText("fullScreen"), run: () => toggleFullscreen(stage.current) },
    { keys: ["b"], label: t("boxes"), run: () => view.setBoxes(!view.boxes) },
    { keys: ["z"], label: t("zones"), run: () => view.setZones(!view.zones) },
  ]);

  // Tiles share one shape, that of the middle camera, so that they line up.
  const [known, setKnown] = useState(stats);
  if (stats && stats !== known) setKnown(stats);
  const shapes = shown.flatMap(({ name }) => shapeOf(known, name) ?? []).sort((a, b) => a - b);

  const tabs = [{ name: "", title: t("all") }, ...groups].map(({ name, title }) => ({
    id: name,
    label: title,
    href: linkTo("live", { group: name }),
  }));
  const tools = query.camera ? (
    <LinkButton kind="quiet" icon={ChevronLeft} href={linkTo("live", { group: query.group })}>
      {group?.title ?? t("all")}
    </LinkButton>
  ) : (
    groups.length > 0 && <Tabs label={t("groups")} tabs={tabs} current={group?.name ?? ""} />
  );
  const actions = shown.length > 0 && (
    <>
      {!alone && <OnlineCount cameras={shown} />}
      <ViewMenu view={view} />
      <IconButton icon={Maximize} label={videoText("fullScreen")} onClick={() => toggleFullscreen(stage.current)} />
    </>
  );

  return (
    <Page title={t("title")} layout="fill" tools={tools} actions={actions}>
      {shown.length === 0 ? (
        <Empty
          icon={VideoOff}
          title={t(query.camera ? "noSuchCamera" : cameras.length > 0 ? "noneHere" : "none")}
          action={
            admin && (
              <LinkButton kind="primary" icon={Plus} href={linkTo("add-camera")}>
                {t("add")}
              </LinkButton>
            )
          }
        />
      ) : (
        <div ref={stage} className="stage live-stage" data-alone={alone !== undefined}>
          <div className="wall" style={fitting(shown.length, shapes[shapes.length >> 1] ?? 16 / 9)}>
            {shown.map((camera) => (
              <Tile
                key={camera.name}
                camera={camera}
                shape={shapeOf(known, camera.name) ?? 16 / 9}
                view={view}
                alerting={alerting[camera.name] === true}
                link={alone ? undefined : linkTo("live", { group: query.group, camera: camera.name })}
              />
            ))}
          </div>
        </div>
      )}
      {alone && (
        <div className="live-controls">
          <CameraControls camera={alone.name} />
        </div>
      )}
    </Page>
  );
}

function OnlineCount({ cameras }: { cameras: Camera[] }) {
  const stats = useStats();
  const enabled = cameras.flatMap(({ name }) => stats?.cameras[name] ?? []).filter((camera) => camera.enabled);
  const online = enabled.filter((camera) => camera.online).length;
  if (enabled.length === 0) return null;
  return <span className={online < enabled.length ? "warn" : "muted"}>{t("online", { online, total: enabled.length })}</span>;
}

function ViewMenu({ view }: { view: View }) {
  const options = qualities.map((value) => ({ value, label: t(`quality.${value}`) }));
  return (
    <Menu label={t("view")} icon={Eye}>
      <Switch label={t("boxes")} checked={view.boxes} onChange={view.setBoxes} />
      <Switch label={t("zones")} checked={view.zones} onChange={view.setZones} />
      <Field label={t("quality.title")}>
        <Select value={view.quality} options={options} onChange={view.setQuality} />
      </Field>
    </Menu>
  );
}
