import { KeyRound, Plus, Trash2 } from "lucide-react";
import { useState } from "react";
import { api, type Reply } from "../api/client";
import { useApiQuery } from "../api/queries";
import { momentOf } from "../format";
import { Badge, Button, Card, type Column, Confirm, Empty, Field, IconButton, Loaded, Select, Table } from "../kit";
import { dateOf } from "./dates";
import { FormDialog } from "./FormDialog";
import { RightsFields, toSave, useRightsColumns, viewer } from "./Rights";
import { SecretDialog } from "./SecretDialog";
import { t } from "./strings";

type Token = Reply<"/api/tokens">[number];

interface NewToken {
  title: string;
  secret: string;
}

const lives = [{ value: "", label: t("never") }, ...[1, 30, 90, 365].map((count) => ({ value: `${count}`, label: t("tokens.days", { count }) }))];

export function Tokens() {
  const tokens = useApiQuery("/api/tokens", { pollSeconds: 30 });
  const [adding, setAdding] = useState(false);
  const [made, setMade] = useState<NewToken>();
  const [toDelete, setToDelete] = useState<Token>();

  const columns: Column<Token>[] = [
    {
      title: t("name"),
      cell: ({ name, id }) => (
        <>
          <strong>{name}</strong> <code className="muted access-line">{id}…</code>
        </>
      ),
    },
    ...useRightsColumns(),
    { title: t("tokens.made"), cell: (token) => t("tokens.by", { date: dateOf(token.created), name: token.created_by }) },
    { title: t("tokens.used"), cell: ({ last_used }) => (last_used ? momentOf(last_used) : t("never")) },
    { title: t("tokens.expires"), cell: ({ expires }) => expiryOf(expires) },
    {
      title: t("actions"),
      untitled: true,
      end: true,
      cell: (row) => <IconButton icon={Trash2} label={t("tokens.revoke", { name: row.name })} onClick={() => setToDelete(row)} />,
    },
  ];
  const add = (
    <Button kind="primary" icon={Plus} onClick={() => setAdding(true)}>
      {t("tokens.add")}
    </Button>
  );
  const empty = <Empty icon={KeyRound} title={t("tokens.none")} />;

  return (
    <>
      <Card title={t("tabs.tokens")} hint={t("tokens.hint")} actions={add}>
        <Loaded from={tokens}>{(rows) => <Table label={t("tabs.tokens")} columns={columns} rows={rows} keyOf={({ id }) => id} empty={empty} />}</Loaded>
      </Card>
      {adding && <AddToken onMade={setMade} onClose={() => setAdding(false)} />}
      {made && !adding && <SecretDialog {...made} label={t("tokens.token")} onClose={() => setMade(undefined)} />}
      {toDelete && (
        <Confirm
          title={t("tokens.revoke", { name: toDelete.name })}
          action={t("revoke")}
          onConfirm={() => api.delete("/api/tokens/{id}", { path: toDelete })}
          onClose={() => setToDelete(undefined)}
        >
          {t("tokens.revoking")}
        </Confirm>
      )}
    </>
  );
}

function expiryOf(seconds: number | null) {
  if (seconds === null) return t("never");
  return seconds * 1000 < Date.now() ? <Badge tone="warn">{t("tokens.expired")}</Badge> : dateOf(seconds);
}

function AddToken({ onMade, onClose }: { onMade: (made: NewToken) => void; onClose: () => void }) {
  const [rights, setRights] = useState(viewer);
  const [days, setDays] = useState("");

  async function create(field: (name: string) => string) {
    const { token } = await api.post("/api/tokens", { body: { name: field("name"), ...toSave(rights), days: days ? Number(days) : null } });
    onMade({ title: field("name"), secret: token });
  }

  return (
    <FormDialog title={t("tokens.add")} action={t("create")} onSubmit={create} onClose={onClose}>
      <Field label={t("name")} hint={t("tokens.purpose")}>
        <input name="name" autoComplete="off" maxLength={100} required />
      </Field>
      <RightsFields rights={rights} onChange={setRights} />
      <Field label={t("tokens.expires")}>
        <Select value={days} options={lives} onChange={setDays} />
      </Field>
    </FormDialog>
  );
}
