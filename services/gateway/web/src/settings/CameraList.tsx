import { ChevronRight, Plus, Video } from "lucide-react";
import { path } from "../api/client";
import { titleOf } from "../format";
import { Badge, Empty, LinkButton } from "../kit";
import { useConfig, useStats } from "../shell/context";
import { linkTo } from "../shell/route";
import { useDraft } from "./draft";
import { pagesOf } from "./pages";
import type { Setting } from "./schema";
import { t } from "./strings";
import { namesIn, valueAt } from "./values";

export function CameraList({ cameras }: { cameras: Setting }) {
  const names = namesIn(valueAt(useDraft().saved, cameras.path));
  if (names.length === 0) {
    const add = (
      <LinkButton kind="primary" icon={Plus} href={linkTo("add-camera")}>
        {t("cameras.add")}
      </LinkButton>
    );
    return (
      <Empty icon={Video} title={t("cameras.none")} action={add}>
        {t("cameras.noneHint")}
      </Empty>
    );
  }
  return (
    <ul className="settings-cameras">
      {names.map((name) => (
        <CameraRow key={name} camera={cameras.entry(name)} />
      ))}
    </ul>
  );
}

function CameraRow({ camera }: { camera: Setting }) {
  const name = camera.key;
  const { values } = useDraft();
  const state = useStats()?.cameras[name];
  const title = useConfig().cameras[name]?.friendly_name ?? titleOf(name);
  const own = pagesOf(camera).filter(({ settings }) => settings.some((setting) => valueAt(values, setting.path) !== undefined));
  return (
    <li>
      <a href={linkTo(["settings", "cameras", name])}>
        <span className="thumbnail">
          {state?.online ? <img src={path`api/${name}/latest.jpg?h=108`} alt="" loading="lazy" /> : <Video />}
        </span>
        <span className="words">
          <strong>{title}</strong>
          <span className="muted">{state?.enabled && state.error ? state.error : own.map((page) => page.title).join(" · ")}</span>
        </span>
        {state && (
          <Badge tone={!state.enabled ? undefined : state.online ? "good" : "bad"}>
            {t(!state.enabled ? "cameras.disabled" : state.online ? "cameras.online" : "cameras.offline")}
          </Badge>
        )}
        <ChevronRight className="wide-only" />
      </a>
    </li>
  );
}
