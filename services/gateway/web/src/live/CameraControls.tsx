import { useMutation, useQueryClient } from "@tanstack/react-query";
import { CircleHelp, History, Inbox, Settings } from "lucide-react";
import { api, type Reply } from "../api/client";
import { useApiQuery } from "../api/queries";
import { LinkButton, Switch, toastError } from "../kit";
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
  const client = useQueryClient();
  // The polling is for a reverse proxy that lets no websocket through.
  const { data } = useApiQuery("/api/switches", { pollSeconds: 20 });
  const move = useMutation({
    mutationFn: ({ name, on }: { name: string; on: boolean }) =>
      api.put("/api/camera/{camera}/set/{name}", { path: { camera, name }, body: { value: on ? "ON" : "OFF" } }),
    // A switch moves at once, and goes by the server again when that next answers.
    onMutate: ({ name, on }) =>
      client.setQueriesData<Reply<"/api/switches">>(
        { queryKey: ["/api/switches"] },
        (old) => old && { ...old, cameras: { ...old.cameras, [camera]: { ...old.cameras[camera], [name]: Number(on) } } },
      ),
    onError: toastError,
    meta: { invalidates: "/api/switches" },
  });

  return switches.map((name) => (
    <Switch
      key={name}
      label={t(`switch.${name}`)}
      checked={data?.cameras[camera]?.[name] === 1}
      disabled={!data}
      onChange={(on) => move.mutate({ name, on })}
    />
  ));
}
