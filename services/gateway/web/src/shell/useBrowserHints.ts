import { useEffect } from "react";
import { api } from "../api/client";

const retryMs = 30_000;

/** Tells Egret where an admin reaches it, and in which time zone, for the links and hours of a config that sets none. */
export function useBrowserHints(admin: boolean) {
  useEffect(() => {
    if (!admin) return;
    let timer: number | undefined;
    let wanted = true;
    const body = { url: new URL(".", location.href).href, timezone: Intl.DateTimeFormat().resolvedOptions().timeZone };
    const send = () =>
      void api.put("/api/notifications/browser", { body }).catch(() => {
        if (wanted) timer = setTimeout(send, retryMs);
      });
    send();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [admin]);
}
