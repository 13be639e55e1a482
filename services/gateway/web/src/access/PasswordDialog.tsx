import { useState } from "react";
import { api } from "../api/client";
import { Field, Switch, toast } from "../kit";
import { useProfile } from "../shell/context";
import { FormDialog } from "./FormDialog";
import { t } from "./strings";

export const passwordInput = { type: "password", autoComplete: "new-password", required: true, minLength: 12, maxLength: 1024 };

interface Props {
  username: string;
  /** False for a user who can have made no tokens. */
  admin?: boolean;
  onClose: () => void;
}

export default function PasswordDialog({ username, admin = true, onClose }: Props) {
  const profile = useProfile();
  const own = profile.can_change_password && profile.username === username;
  const [keepTokens, setKeepTokens] = useState(false);

  async function save(field: (name: string) => string) {
    if (field("password") !== field("again")) throw new Error(t("password.differ"));
    const body = { password: field("password"), old_password: own ? field("old") : undefined, keep_tokens: keepTokens };
    const { message } = await api.put("/api/users/{username}/password", { path: { username }, body });
    toast(message);
  }

  return (
    <FormDialog title={own ? t("password.change") : t("users.password", { name: username })} action={t("save")} onSubmit={save} onClose={onClose}>
      {own && (
        <Field label={t("password.old")}>
          <input name="old" type="password" autoComplete="current-password" required />
        </Field>
      )}
      <Field label={t("password.new")} hint={t("password.hint")}>
        <input name="password" {...passwordInput} />
      </Field>
      <Field label={t("password.again")} hint={t("password.ends")}>
        <input name="again" {...passwordInput} />
      </Field>
      {profile.admin && admin && (
        <>
          <Switch label={t("password.keep")} checked={keepTokens} onChange={setKeepTokens} />
          <p className="muted">{t(keepTokens ? "password.kept" : "password.revoked")}</p>
        </>
      )}
    </FormDialog>
  );
}
