import { useState } from "react";
import { api, type Reply } from "../api/client";
import { Field } from "../kit";
import { CameraPicker } from "./CameraPicker";
import { FormDialog } from "./FormDialog";
import { t } from "./strings";

export type Store = Reply<"/api/stores">[number];

/** Adds a store, or edits the one given. */
export function StoreDialog({ store, onClose }: { store?: Store; onClose: () => void }) {
  const [chosen, setChosen] = useState(store?.cameras?.map(({ name }) => name) ?? null);
  const [url, setUrl] = useState(store?.remote?.url ?? "");
  const keepsKey = url === store?.remote?.url;

  function save(field: (name: string) => string) {
    const typed = field("cameras").split(/[\s,]+/).filter(Boolean);
    const names = url ? (typed.length > 0 ? typed : null) : chosen;
    const body = {
      name: field("name"),
      // What else the store knows of a camera, such as its number and zone, stays.
      cameras: names?.map((name) => store?.cameras?.find((camera) => camera.name === name) ?? { name }) ?? null,
      remote: url ? { url, key: field("key").trim() || null } : null,
    };
    return store?.id ? api.put("/api/stores/{id}", { path: { id: store.id }, body }) : api.post("/api/stores", { body });
  }

  return (
    <FormDialog title={store ? t("stores.edit", { name: store.name ?? "" }) : t("stores.add")} action={t("save")} onSubmit={save} onClose={onClose}>
      <Field label={t("name")}>
        <input name="name" defaultValue={store?.name} autoComplete="off" maxLength={200} required />
      </Field>
      <Field label={t("stores.remote")} hint={t("stores.remoteHint")}>
        <input type="url" value={url} onChange={({ target }) => setUrl(target.value)} />
      </Field>
      {url ? (
        <>
          <Field label={t("stores.remoteKey")} hint={keepsKey && t("stores.keepKey")}>
            <input name="key" type="password" autoComplete="off" required={!keepsKey} />
          </Field>
          <Field label={t("rights.cameras")} hint={t("stores.remoteCameras")}>
            <input name="cameras" defaultValue={chosen?.join(", ")} autoCapitalize="none" />
          </Field>
        </>
      ) : (
        <CameraPicker chosen={chosen} onChange={setChosen} />
      )}
    </FormDialog>
  );
}
