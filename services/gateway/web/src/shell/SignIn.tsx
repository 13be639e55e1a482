import { useMutation } from "@tanstack/react-query";
import { type SyntheticEvent, useRef, useState } from "react";
import { api } from "../api/client";
import { Button, Field } from "../kit";
import logo from "./egret.svg";
import { preferenceOf, usePreference } from "./preference";
import { t } from "./strings";

export function SignIn({ onSignedIn }: { onSignedIn: () => void }) {
  const [usual, setLastUser] = usePreference<string>("user", ["admin"]);
  const [user, setUser] = useState(preferenceOf("user") ?? usual);
  const password = useRef<HTMLInputElement>(null);
  const signIn = useMutation({
    mutationFn: () => api.post("/api/login", { body: { user, password: password.current?.value ?? "" } }),
    onSuccess({ username }) {
      setLastUser(username);
      onSignedIn();
    },
    onError: () => password.current?.select(),
  });

  function submit(event: SyntheticEvent) {
    event.preventDefault();
    signIn.mutate();
  }

  return (
    <main className="sign-in">
      <form onSubmit={submit}>
        <img src={logo} alt="" width="64" height="64" />
        <h1>{t("signIn.title")}</h1>
        <Field label={t("signIn.name")}>
          <input name="user" value={user} onChange={({ target }) => setUser(target.value)} autoComplete="username" autoCapitalize="none" required />
        </Field>
        <Field label={t("signIn.password")}>
          <input ref={password} name="password" type="password" autoComplete="current-password" autoFocus required />
        </Field>
        <p className="refusal" role="alert">
          {signIn.error?.message}
        </p>
        <Button kind="primary" type="submit" busy={signIn.isPending}>
          {t("signIn.action")}
        </Button>
        <p className="hint">
          {t("signIn.hint")} <code>egret users reset admin</code>
        </p>
      </form>
    </main>
  );
}
