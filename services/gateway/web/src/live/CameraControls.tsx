import { CircleHelp, History, Inbox, Settings } from "lucide-react";
import { useState } from "react";
import { api } from "../api/client";
import { useApi } from "../api/useApi";
import { attempt, LinkButton, Switch } from "../kit";
import { useProfile } from "../shell/context";
import { linkTo } from "../shell/route";
import { t } from "./strings";

const switches = ["detect", "recordings", "review_alerts"] as const;

/** A camera's switches, and the ways to its other pages. */
export function CameraControls({ camera }: { camera: string }) {
  const { admin } = useProfile();
  return (
    <>
      {admin && <Switches camera={camera} />}
      <LinkButton kind="quiet" icon={History} href={linkTo("history", { camera })}>
        {t("history")}
      </LinkButton>
      <LinkButton kind="quiet" icon={Inbox} href={linkTo("review", { camera })}>
        {t("review")}
      </LinkButton>
      <LinkButton kind="quiet" icon={CircleHelp} href={linkTo("why", { camera })}>
        {t("why")}
      </LinkButton>
      {admin && (
        <LinkButton kind="quiet" icon={Settings} href={linkTo(["settings", "cameras", camera])}>
          {t("settings")}
        </LinkButton>
      )}
    </>
  );
}

function Switches({ camera }: { camera: string }) {
  const { data, reload } = useApi("/api/switches", { every: 3 });
  // A switch moves at once, and goes by the server again when that next answers.
  const [moved, setMoved] = useState<{ since: typeof data; to: Record<string, number> }>();
  const positions = { ...data?.cameras[camera], ...(moved?.since === data ? moved?.to : {}) };

  async function move(name: string, on: boolean) {
    setMoved({ since: data, to: { ...positions, [name]: Number(on) } });
    await attempt(() =>
      api.put("/api/camera/{camera}/set/{name}", { path: { camera, name }, body: { value: on ? "ON" : "OFF" } }),
    );
    reload();
  }

  return switches.map((name) => (
    <Switch
      key={name}
      label={t(`switch.${name}`)}
      checked={positions[name] === 1}
      disabled={!data}
      onChange={(on) => void move(name, on)}
    />
  ));
}
