import { Download, X } from "lucide-react";
import { useState } from "react";
import { api } from "../api/client";
import { lengthOf, momentOf } from "../format";
import { attempt, Button, Field, IconButton, LinkButton, Switch } from "../kit";
import { useProfile } from "../shell/context";
import { useNames } from "../shell/names";
import { goTo } from "../shell/route";
import { fileOf } from "../video/sources";
import type { Range } from "./footage";
import { MomentInput } from "./MomentInput";
import { t } from "./strings";

const mostHours = 25;

export function ExportForm({ cameras, range, onChange }: { cameras: string[]; range: Range; onChange: (range?: Range) => void }) {
  const { admin } = useProfile();
  const names = useNames();
  const [name, setName] = useState("");
  const [timelapse, setTimelapse] = useState(false);
  const [busy, setBusy] = useState(false);
  const length = range.end - range.start;
  const error =
    length <= 0 ? t("export.backwards") : length > mostHours * 3600 ? t("export.tooLong", { hours: mostHours }) : undefined;

  async function save() {
    setBusy(true);
    const body = { name: name.trim() || momentOf(range.start), playback: timelapse ? "timelapse_25x" : "realtime" };
    const begun = await Promise.all(
      cameras.map((camera) =>
        attempt(() => api.post("/api/export/{camera}/start/{start}/end/{end}", { path: { camera, ...range }, body })),
      ),
    );
    setBusy(false);
    if (begun.includes(true)) goTo(["history", "exports"]);
  }

  return (
    <section className="card history-export" aria-label={t("export.title")}>
      <Field label={t("export.from")}>
        <MomentInput time={range.start} onChange={(start) => onChange({ ...range, start })} />
      </Field>
      <Field label={error ? t("export.to") : `${t("export.to")} (${lengthOf(length)})`} error={error}>
        <MomentInput time={range.end} onChange={(end) => onChange({ ...range, end })} />
      </Field>
      {admin && (
        <>
          <Field label={t("export.name")}>
            <input
              value={name}
              placeholder={momentOf(range.start)}
              maxLength={256}
              onChange={({ target }) => setName(target.value)}
            />
          </Field>
          <Switch label={t("export.timelapse")} checked={timelapse} onChange={setTimelapse} />
        </>
      )}
      <div className="row">
        {!error &&
          !timelapse &&
          cameras.map((camera) => (
            <LinkButton key={camera} icon={Download} href={fileOf({ camera, ...range })} download>
              {cameras.length > 1 ? names.camera(camera) : t("export.download")}
            </LinkButton>
          ))}
        {admin && (
          <Button kind="primary" busy={busy} disabled={error !== undefined} onClick={() => void save()}>
            {t("export.save")}
          </Button>
        )}
        <IconButton icon={X} label={t("export.close")} onClick={() => onChange()} />
      </div>
    </section>
  );
}
