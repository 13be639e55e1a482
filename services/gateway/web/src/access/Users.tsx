import { KeyRound, Pencil, Plus, Trash2 } from "lucide-react";
import { useState } from "react";
import { api, type Reply } from "../api/client";
import { useApiQuery } from "../api/queries";
import { Badge, Button, Card, type Column, Confirm, Field, IconButton, Loaded, Notice, Table } from "../kit";
import { useCameras, useProfile } from "../shell/context";
import { linkTo } from "../shell/route";
import { FormDialog } from "./FormDialog";
import PasswordDialog, { passwordInput } from "./PasswordDialog";
import { type Rights, RightsFields, toSave, useRightsColumns, viewer } from "./Rights";
import { t } from "./strings";

type User = Reply<"/api/users">[number];
type Task = { kind: "add" } | { kind: "edit" | "password" | "remove"; user: User };

export function Users() {
  const users = useApiQuery("/api/users", { pollSeconds: 30 });
  const profile = useProfile();
  const [task, setTask] = useState<Task>();
  const close = () => setTask(undefined);

  const columns: Column<User>[] = [
    {
      title: t("name"),
      cell: ({ username }) => (
        <>
          <strong>{username}</strong> {profile.can_change_password && username === profile.username && <Badge>{t("users.you")}</Badge>}
        </>
      ),
    },
    ...useRightsColumns(),
    { title: t("actions"), untitled: true, end: true, cell: (user) => <Actions user={user} onChoose={setTask} /> },
  ];
  const add = (
    <Button kind="primary" icon={Plus} onClick={() => setTask({ kind: "add" })}>
      {t("users.add")}
    </Button>
  );

  return (
    <>
      {profile.username === "anonymous" && (
        <Notice tone="warn">
          {t("users.open")} <a href={linkTo(["settings", "auth"])}>{t("users.settings")}</a>
        </Notice>
      )}
      <Card title={t("tabs.users")} hint={t("users.hint")} actions={add}>
        <Loaded from={users}>{(rows) => <Table label={t("tabs.users")} columns={columns} rows={rows} keyOf={(user) => user.username} />}</Loaded>
      </Card>
      {task?.kind === "add" && <AddUser onClose={close} />}
      {task?.kind === "edit" && <EditUser user={task.user} onClose={close} />}
      {task?.kind === "password" && <PasswordDialog username={task.user.username} admin={task.user.role === "admin"} onClose={close} />}
      {task?.kind === "remove" && (
        <Confirm
          title={t("users.remove", { name: task.user.username })}
          action={t("remove")}
          onConfirm={() => api.delete("/api/users/{username}", { path: task.user })}
          onClose={close}
        >
          {t("users.removing")}
        </Confirm>
      )}
    </>
  );
}

function Actions({ user, onChoose }: { user: User; onChoose: (task: Task) => void }) {
  const name = user.username;
  const fixed = name === "admin";
  return (
    <div className="row">
      <IconButton icon={Pencil} label={t("users.edit", { name })} disabled={fixed} onClick={() => onChoose({ kind: "edit", user })} />
      <IconButton icon={KeyRound} label={t("users.password", { name })} onClick={() => onChoose({ kind: "password", user })} />
      <IconButton icon={Trash2} label={t("users.remove", { name })} disabled={fixed} onClick={() => onChoose({ kind: "remove", user })} />
    </div>
  );
}

function AddUser({ onClose }: { onClose: () => void }) {
  const [rights, setRights] = useState(viewer);
  return (
    <FormDialog
      title={t("users.add")}
      action={t("add")}
      onSubmit={(field) => api.post("/api/users", { body: { username: field("username"), password: field("password"), ...toSave(rights) } })}
      onClose={onClose}
    >
      <Field label={t("name")}>
        <input name="username" autoComplete="off" autoCapitalize="none" maxLength={64} required />
      </Field>
      <Field label={t("password.label")} hint={t("password.hint")}>
        <input name="password" {...passwordInput} />
      </Field>
      <RightsFields rights={rights} onChange={setRights} />
    </FormDialog>
  );
}

function EditUser({ user, onClose }: { user: User; onClose: () => void }) {
  // A camera that has left the config has no box to clear, and would be refused.
  const cameras = useCameras().map(({ name }) => name);
  const [rights, setRights] = useState<Rights>({ role: user.role, cameras: user.cameras?.filter((name) => cameras.includes(name)) ?? null });
  return (
    <FormDialog
      title={t("users.edit", { name: user.username })}
      action={t("save")}
      onSubmit={() => api.put("/api/users/{username}/role", { path: user, body: toSave(rights) })}
      onClose={onClose}
    >
      <RightsFields rights={rights} onChange={setRights} />
      {user.role === "admin" && rights.role !== "admin" && <Notice tone="warn">{t("users.demoting")}</Notice>}
    </FormDialog>
  );
}
