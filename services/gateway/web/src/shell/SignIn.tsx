import { type SyntheticEvent, useRef, useState } from "react";
import { api, messageOf } from "../api/client";
import { Button, Field } from "../kit";
import logo from "./egret.svg";
import { preferenceOf, usePreference } from "./preference";
import { t } from "./strings";

export function SignIn({ onSignedIn }: { onSignedIn: () => void }) {
  const [usual, setLastUser] = usePreference<string>("user", ["admin"]);
  const [user, setUser] = useState(preferenceOf("user") ?? usual);
  const [busy, setBusy] = useState(false);
  const [refusal, setRefusal] = useState("");
  const password = useRef<HTMLInputElement>(null);

  async function signIn(event: SyntheticEvent) {
    event.preventDefault();
    setBusy(true);
    try {
      const { username } = await api.post("/api/login", { body: { user, password: password.current?.value ?? "" } });
      setLastUser(username);
      onSignedIn();
    } catch (error) {
      setRefusal(messageOf(error));
      setBusy(false);
      password.current?.select();
    }
  }

  return (
    <main className="sign-in">
      <form onSubmit={(event) => void signIn(event)}>
        <img src={logo} alt="" width="64" height="64" />
        <h1>{t("signIn.title")}</h1>
        <Field label={t("signIn.name")}>
          <input name="user" value={user} onChange={({ target }) => setUser(target.value)} autoComplete="username" autoCapitalize="none" required />
        </Field>
        <Field label={t("signIn.password")}>
          <input ref={password} name="password" type="password" autoComplete="current-password" autoFocus required />
        </Field>
        <p className="refusal" role="alert">
          {refusal}
        </p>
        <Button kind="primary" type="submit" busy={busy}>
          {t("signIn.action")}
        </Button>
        <p className="hint">
          {t("signIn.hint")} <code>egret users reset admin</code>
        </p>
      </form>
    </main>
  );
}
