import { QueryClientProvider, useQueryClient } from "@tanstack/react-query";
import { type ReactNode, useEffect, useMemo, useReducer, useState } from "react";
import { getUrl, session } from "../api/client";
import type { Config } from "../api/config";
import { followFeed } from "../api/feed";
import { createQueryClient, useApiQuery, useSteadyQuery } from "../api/queries";
import { ErrorState, Loading, Toasts } from "../kit";
import { setUnsavedOwner } from "../settings/unsaved";
import { AppLayout } from "./AppLayout";
import { configKey, SessionContext } from "./context";
import { SignIn } from "./SignIn";

export function App() {
  const [signedOut, setSignedOut] = useState(false);
  const [userChanges, countUserChange] = useReducer((count: number) => count + 1, 0);

  useEffect(() => {
    const expire = () => setSignedOut(true);
    session.addEventListener("expired", expire);
    return () => session.removeEventListener("expired", expire);
  }, []);

  return (
    <>
      <UserCache key={signedOut ? "signed out" : userChanges}>
        {signedOut ? <SignIn onSignedIn={() => setSignedOut(false)} /> : <SignedIn onUserChanged={countUserChange} />}
      </UserCache>
      <Toasts />
    </>
  );
}

/** All that is fetched for a user ends with this component, so that none of it can reach the next. */
function UserCache({ children }: { children: ReactNode }) {
  const [client] = useState(createQueryClient);
  return <QueryClientProvider client={client}>{children}</QueryClientProvider>;
}

function SignedIn({ onUserChanged }: { onUserChanged: () => void }) {
  const client = useQueryClient();
  // Asking also renews the session.
  const { data: profile, error } = useApiQuery("/api/profile", { pollSeconds: 60 });
  const { data: config, error: configError } = useSteadyQuery({
    queryKey: configKey,
    queryFn: () => getUrl<Config>("api/config"),
    pollSeconds: 30,
    enabled: profile !== undefined,
  });
  const known = useMemo(() => profile && config && { profile, config }, [profile, config]);
  const failure = error ?? configError;

  // Someone else can sign in from another tab, since tabs share the cookie.
  const [user, setUser] = useState<string>();
  if (profile && user === undefined) setUser(profile.username);
  const changed = user !== profile?.username;
  useEffect(() => (changed ? onUserChanged() : undefined), [changed, onUserChanged]);
  useEffect(() => {
    if (user === undefined) return;
    setUnsavedOwner(user);
    return followFeed(client);
  }, [user, client]);

  if (!known || changed) return <main className="starting">{failure ? <ErrorState error={failure} /> : <Loading />}</main>;
  return (
    <SessionContext value={known}>
      <AppLayout />
    </SessionContext>
  );
}
