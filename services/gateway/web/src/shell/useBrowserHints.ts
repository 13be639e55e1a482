import { useQuery } from "@tanstack/react-query";
import { api } from "../api/client";

const retryMs = 30_000;

/** Tells Egret where an admin reaches it, and in which time zone, for the links and hours of a config that sets none. */
export function useBrowserHints(admin: boolean) {
  const body = { url: new URL(".", location.href).href, timezone: Intl.DateTimeFormat().resolvedOptions().timeZone };
  // A query, so that it is tried until it has worked once, and no longer than the user stays signed in.
  useQuery({
    queryKey: ["browser hints"],
    queryFn: () => api.put("/api/notifications/browser", { body }),
    enabled: admin,
    staleTime: "static",
    refetchInterval: ({ state }) => state.status !== "success" && retryMs,
  });
}
