import { Pencil, Plus, ScrollText, Trash2 } from "lucide-react";
import { useState } from "react";
import { api } from "../api/client";
import { useApiQuery } from "../api/queries";
import { Button, Card, Confirm, IconButton, LinkButton, Loaded } from "../kit";
import { linkTo } from "../shell/route";
import { useCameraTitles } from "./CameraPicker";
import { Keys } from "./Keys";
import { type Store, StoreDialog } from "./StoreDialog";
import { t } from "./strings";

export function Stores() {
  const stores = useApiQuery("/api/stores");
  const [adding, setAdding] = useState(false);

  return (
    <>
      <div className="row">
        <p className="muted spring access-lead">{t("stores.hint")}</p>
        <Button kind="primary" icon={Plus} onClick={() => setAdding(true)}>
          {t("stores.add")}
        </Button>
      </div>
      <Loaded from={stores}>{(all) => all.map((store) => <StoreCard key={store.id} store={store} />)}</Loaded>
      {adding && <StoreDialog onClose={() => setAdding(false)} />}
    </>
  );
}

function StoreCard({ store }: { store: Store }) {
  const { id = "", name = "", remote } = store;
  const [task, setTask] = useState<"edit" | "remove">();
  const cameras = useCameraTitles()(store.cameras?.map((camera) => camera.name));
  const close = () => setTask(undefined);

  const hint = (
    <>
      {remote ? t("stores.at", { cameras, url: remote.url }) : cameras}
      <span className="access-line">
        {t("stores.id")} <code>{id}</code>
      </span>
    </>
  );
  const actions = (
    <>
      <LinkButton kind="quiet" icon={ScrollText} href={linkTo(["access", "audit"], { store: id })}>
        {t("stores.audit")}
      </LinkButton>
      <IconButton icon={Pencil} label={t("stores.edit", { name })} onClick={() => setTask("edit")} />
      <IconButton icon={Trash2} label={t("stores.remove", { name })} onClick={() => setTask("remove")} />
    </>
  );

  return (
    <Card title={name} hint={hint} actions={actions}>
      <Keys id={id} name={name} />
      {task === "edit" && <StoreDialog store={store} onClose={close} />}
      {task === "remove" && (
        <Confirm
          title={t("stores.remove", { name })}
          action={t("remove")}
          onConfirm={() => api.delete("/api/stores/{id}", { path: { id } })}
          onClose={close}
        >
          {t("stores.removing")}
        </Confirm>
      )}
    </Card>
  );
}
