import { useMutation, useQueryClient } from "@tanstack/react-query";
import { type SyntheticEvent, useState } from "react";
import { api } from "../api/client";
import { Button, Field, Notice, toast } from "../kit";
import { DiffDialog } from "../settings/DiffDialog";
import { type ConfigFile, errorsIn, type EditResult, send } from "../settings/file";
import { t as settings } from "../settings/strings";
import { hasName, namesIn, type Value, valueAt } from "../settings/values";
import { goTo } from "../shell/route";
import type { Streams } from "./connectionTest";
import { t } from "./strings";

/** The last step: a name, and saving. */
export function NameForm({ file, streams, failed }: { file: ConfigFile; streams: Streams; failed: boolean }) {
  const [name, setName] = useState("");
  const [diff, setDiff] = useState<EditResult>();
  const client = useQueryClient();
  const adding = useMutation({ mutationFn: add });
  const key = keyFor(name);
  const fault = name.trim() && !key ? t("nameUnusable") : isTaken(file, key) ? t("nameTaken") : undefined;

  async function add() {
    // Someone may have added a camera since this page was opened, which must not be replaced.
    const now = await api.get("/api/config/file");
    if (isTaken(now, key)) throw new Error(t("nameTaken"));
    const changes = [{ path: ["cameras", key], value: cameraOf(streams) }];
    const checked = await send(changes);
    if (!checked.success)
      throw new Error(
        errorsIn(checked.problems)
          .map(({ message }) => message)
          .join(" "),
      );
    if (now.read_only) {
      setDiff(checked);
      return;
    }
    await send(changes, { save: true, revision: now.revision });
    // Settings must not open on the file as it was, which has no such camera.
    client.removeQueries({ queryKey: ["/api/config/file"] });
    toast(t("added", { name: name.trim() }));
    goTo(["settings", "cameras", key, "zones"]);
  }

  function submit(event: SyntheticEvent) {
    event.preventDefault();
    adding.mutate();
  }

  return (
    <form className="stack" onSubmit={submit}>
      <Field label={t("name")} hint={key && t("nameHint", { key })} error={fault}>
        <input
          required
          maxLength={64}
          placeholder={t("nameExample")}
          autoComplete="off"
          value={name}
          onChange={({ target }) => setName(target.value)}
        />
      </Field>
      {adding.error && <Notice tone="bad">{adding.error.message}</Notice>}
      <Button type="submit" kind="primary" busy={adding.isPending} disabled={!streams.main.trim() || fault !== undefined}>
        {file.read_only ? settings("save.showDiff") : t(failed ? "addAnyway" : "add")}
      </Button>
      {diff && <DiffDialog file={file} outcome={diff} onClose={() => setDiff(undefined)} />}
    </form>
  );
}

/** "Entrée nord" is entree_nord. */
export function keyFor(name: string): string {
  const letters = name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return letters.match(/[a-z\d-]+/g)?.join("_") ?? "";
}

function isTaken(file: ConfigFile, key: string): boolean {
  return hasName(namesIn(valueAt(file.values as Value, ["cameras"])), key);
}

export function cameraOf(streams: Streams): Value {
  const [main, sub] = [streams.main.trim(), streams.sub.trim()];
  const inputs: Value = sub
    ? [
        { path: main, roles: ["record"] },
        { path: sub, roles: ["detect"] },
      ]
    : [{ path: main }];
  return { ffmpeg: { inputs } };
}
