import { useEffect, useMemo, useState } from "react";
import { session } from "../api/client";
import type { Config } from "../api/config";
import { useApi, useUrl } from "../api/useApi";
import { ErrorState, Loading, Toasts } from "../kit";
import { KnownContext } from "./context";
import { Frame } from "./Frame";
import { SignIn } from "./SignIn";

export function App() {
  const [signedOut, setSignedOut] = useState(false);

  useEffect(() => {
    const expire = () => setSignedOut(true);
    session.addEventListener("expired", expire);
    return () => session.removeEventListener("expired", expire);
  }, []);

  return (
    <>
      {signedOut ? <SignIn onSignedIn={() => setSignedOut(false)} /> : <SignedIn />}
      <Toasts />
    </>
  );
}

function SignedIn() {
  // Asking also renews the session.
  const { data: profile, error } = useApi("/api/profile", { every: 60 });
  const { data: config, error: configError, reload } = useUrl<Config>("api/config", { every: 30, skip: !profile });
  const known = useMemo(() => profile && config && { profile, config, reloadConfig: reload }, [profile, config, reload]);
  const failure = error ?? configError;

  if (!known) return <main className="starting">{failure ? <ErrorState error={failure} /> : <Loading />}</main>;
  return (
    <KnownContext value={known}>
      <Frame />
    </KnownContext>
  );
}
