import { KeyRound, Trash2 } from "lucide-react";
import { useState } from "react";
import { api, type Reply } from "../api/client";
import { useApiQuery } from "../api/queries";
import { Badge, Button, type Column, Confirm, Field, IconButton, Loaded, Table } from "../kit";
import { dateOf, secondsOf } from "./dates";
import { FormDialog } from "./FormDialog";
import { SecretDialog } from "./SecretDialog";
import { t } from "./strings";

type Key = Reply<"/api/stores/{id}/keys">[number];

/** The clip keys of the store with this id and name. */
export function Keys({ id, name }: { id: string; name: string }) {
  const keys = useApiQuery("/api/stores/{id}/keys", { path: { id } });
  const [adding, setAdding] = useState(false);
  const [made, setMade] = useState<{ name: string; key: string }>();
  const [toDelete, setToDelete] = useState<Key>();

  async function create(field: (name: string) => string) {
    setMade(await api.post("/api/stores/{id}/keys", { path: { id }, body: { name: field("name") } }));
  }

  const columns: Column<Key>[] = [
    { title: t("name"), cell: (key) => <strong>{key.name}</strong> },
    { title: t("keys.key"), cell: (key) => <code>{key.keyPrefix}…</code> },
    { title: t("tokens.made"), cell: (key) => dateOf(secondsOf(key.createdAt)) },
    {
      title: t("actions"),
      untitled: true,
      end: true,
      cell: (key) =>
        key.revokedAt ? (
          <Badge>{t("keys.revoked")}</Badge>
        ) : (
          <IconButton icon={Trash2} label={t("tokens.revoke", { name: key.name })} onClick={() => setToDelete(key)} />
        ),
    },
  ];
  const empty = <p className="muted">{t("keys.none")}</p>;

  return (
    <>
      <Loaded from={keys}>{(rows) => <Table label={t("keys.of", { name })} columns={columns} rows={rows} keyOf={(key) => key.keyPrefix} empty={empty} />}</Loaded>
      <div className="row">
        <Button icon={KeyRound} onClick={() => setAdding(true)}>
          {t("keys.add")}
        </Button>
      </div>
      {adding && (
        <FormDialog title={t("keys.add")} action={t("create")} onSubmit={create} onClose={() => setAdding(false)}>
          <Field label={t("name")} hint={t("tokens.purpose")}>
            <input name="name" autoComplete="off" maxLength={200} required />
          </Field>
        </FormDialog>
      )}
      {made && !adding && <SecretDialog title={made.name} label={t("keys.key")} secret={made.key} onClose={() => setMade(undefined)} />}
      {toDelete && (
        <Confirm
          title={t("tokens.revoke", { name: toDelete.name })}
          action={t("revoke")}
          onConfirm={() => api.delete("/api/stores/{id}/keys/{prefix}", { path: { id, prefix: toDelete.keyPrefix } })}
          onClose={() => setToDelete(undefined)}
        >
          {t("keys.revoking")}
        </Confirm>
      )}
    </>
  );
}
