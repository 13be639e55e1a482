import type { Reply } from "../api/client";
import { useApiQuery } from "../api/queries";
import { titleOf } from "../format";
import { Badge, type Column, Field, Select } from "../kit";
import { CameraPicker, useCameraTitles } from "./CameraPicker";
import { t } from "./strings";

export type Rights = Pick<Reply<"/api/users">[number], "role" | "cameras">;

export const viewer: Rights = { role: "viewer", cameras: null };

/** What is saved. The form keeps the cameras while the role is admin, so that going back to viewer does not give them all. */
export function toSave({ role, cameras }: Rights): Rights {
  return { role, cameras: role === "admin" ? null : cameras };
}

export function RightsFields({ rights, onChange }: { rights: Rights; onChange: (rights: Rights) => void }) {
  const roles = useApiQuery("/api/roles").data ?? [];
  const names = new Set([...roles.map(({ name }) => name), rights.role]);
  const admin = rights.role === "admin";

  return (
    <>
      <Field label={t("rights.role")} hint={t(admin ? "rights.admin" : "rights.viewer")}>
        <Select
          value={rights.role}
          options={[...names].map((value) => ({ value, label: titleOf(value) }))}
          onChange={(role) => onChange({ ...rights, role })}
        />
      </Field>
      {!admin && (
        <CameraPicker
          chosen={rights.cameras}
          among={roles.find(({ name }) => name === rights.role)?.cameras}
          onChange={(cameras) => onChange({ ...rights, cameras })}
        />
      )}
    </>
  );
}

/** The role, and the cameras that are seen in effect. */
export function useRightsColumns(): Column<Rights>[] {
  const roles = useApiQuery("/api/roles").data;
  const titlesOf = useCameraTitles();

  function seen({ role, cameras }: Rights) {
    if (!roles) return "";
    const known = roles.find(({ name }) => name.toLowerCase() === role.toLowerCase());
    if (!known) return titlesOf([]);
    return titlesOf(known.cameras?.filter((name) => cameras?.includes(name) ?? true) ?? cameras);
  }

  return [
    { title: t("rights.role"), cell: ({ role }) => <Badge tone={role === "admin" ? "accent" : undefined}>{titleOf(role)}</Badge> },
    { title: t("rights.cameras"), cell: seen },
  ];
}
