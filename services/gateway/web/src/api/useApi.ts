import { useCallback, useEffect, useState } from "react";
import { ApiError, type Arguments, bodyOf, messageOf, type Reply, request, type Routes, urlOf } from "./client";

export interface Fetched<T> {
  /** The last answer. It outlasts an error. */
  data?: T;
  error?: ApiError;
  reload: () => void;
}

export interface Fetching {
  /** Seconds from one answer to the next request. Without it, there is one request. */
  every?: number;
  /** Asks nothing for now. */
  skip?: boolean;
  /** Gives the last URL's answer until the new one comes. */
  keep?: boolean;
}

const retrySeconds = 2;

/** A route's answer. It asks again while Egret is away, and rests while the page is hidden. */
export function useApi<P extends Routes<"get">>(route: P, given: Arguments<P, "get"> & Fetching = {}): Fetched<Reply<P>> {
  return useUrl(urlOf(route, given), given);
}

/** As useApi, for an answer whose shape the OpenAPI document does not give. */
export function useUrl<T>(url: string, { every, skip, keep }: Fetching = {}): Fetched<T> {
  const [last, setLast] = useState<{ url?: string; data?: T; error?: ApiError }>({});
  const [round, setRound] = useState(0);
  const reload = useCallback(() => setRound((count) => count + 1), []);

  useEffect(() => {
    if (skip) return;
    let timer: number | undefined;
    let wanted = true;
    async function ask(first: boolean) {
      const outcome = first || !document.hidden ? await attempt<T>(url) : undefined;
      if (!wanted) return;
      if (outcome) setLast((old) => ({ url, data: keep || old.url === url ? old.data : undefined, ...outcome }));
      const status = outcome?.error?.status;
      const seconds =
        !outcome || status === 0 || status === 503 || status === 504 ? Math.min(every ?? Infinity, retrySeconds) : every;
      if (seconds) timer = setTimeout(() => void ask(false), 1000 * seconds);
    }
    void ask(true);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [url, every, skip, keep, round]);

  return last.url === url ? { data: last.data, error: last.error, reload } : { data: keep ? last.data : undefined, reload };
}

async function attempt<T>(url: string): Promise<Omit<Fetched<T>, "reload">> {
  try {
    return { data: (await bodyOf(await request(url))) as T };
  } catch (error) {
    return { error: error instanceof ApiError ? error : new ApiError(0, messageOf(error)) };
  }
}
