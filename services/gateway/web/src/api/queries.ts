import { hashKey, MutationCache, notifyManager, QueryClient, useQuery, type UseQueryOptions } from "@tanstack/react-query";
import { useState } from "react";
import { type Arguments, getUrl, type Reply, type Routes, statusOf, urlOf } from "./client";

declare module "@tanstack/react-query" {
  interface Register {
    /** `invalidates` is the start of the routes that a mutation can affect. Without it, all on screen is fetched again. */
    mutationMeta: { invalidates?: string };
  }
}

const retrySeconds = 2;

// With the default, a timer, a switch that was clicked would spring back until the page hears of the change.
notifyManager.setScheduler((notify) => queueMicrotask(notify));

export function createQueryClient(): QueryClient {
  // Old figures must not pass for present ones, so nothing is kept for a page that is not on screen.
  // Egret is often on the local network, where it answers although the browser calls itself offline.
  const defaults = { gcTime: 0, networkMode: "always", retry: false } as const;
  const client: QueryClient = new QueryClient({
    defaultOptions: { queries: defaults, mutations: defaults },
    mutationCache: new MutationCache({
      async onSettled(_data, _error, _variables, _context, { meta }) {
        const predicate = ({ queryKey: [route] }: { queryKey: readonly unknown[] }) =>
          String(route).startsWith(meta?.invalidates ?? "");
        // An answer that is on its way may be from before the change.
        await client.cancelQueries({ predicate, type: "active" });
        void client.invalidateQueries({ predicate });
      },
    }),
  });
  return client;
}

/** When to ask again: every so many seconds if they are given, and soon while Egret is away. A hidden page does not ask. */
export function polling(seconds?: number) {
  return {
    refetchOnWindowFocus: seconds !== undefined,
    refetchInterval({ state: { error } }: { state: { error: Error | null } }) {
      const away = error && [0, 503, 504].includes(statusOf(error));
      return 1000 * (away ? Math.min(seconds ?? Infinity, retrySeconds) : (seconds ?? 0)) || false;
    },
  };
}

export interface Answer<T> {
  /** It outlasts an error. */
  data?: T;
  error?: Error | null;
}

export type Fetched<T> = Answer<T> & { refetch: () => unknown };

/** A query without data forgets its error whenever it asks again. This keeps `shown` until there is a new outcome. */
export function latestAnswer<T>(shown: Answer<T>, { data, error }: Answer<T>): Answer<T> {
  if (data === undefined && !error) return shown;
  const next = { data: data ?? shown.data, error };
  return next.data === shown.data && error === shown.error ? shown : next;
}

interface Options {
  pollSeconds?: number;
  enabled?: boolean;
  /** Gives the last key's answer until the new one comes, also if that fails. */
  keepPrevious?: boolean;
}

/** useQuery, with an answer that does not flicker between "loading" and an error. */
export function useSteadyQuery<T>({ pollSeconds, keepPrevious, ...options }: UseQueryOptions<T> & Options): Fetched<T> {
  const { data, error, refetch } = useQuery({ ...polling(pollSeconds), ...options });
  const key = keepPrevious ? "" : hashKey(options.queryKey);
  const [shown, setShown] = useState<{ key: string; answer: Answer<T> }>({ key, answer: {} });
  const answer = latestAnswer(shown.key === key ? shown.answer : {}, { data, error });
  if (answer !== shown.answer) setShown({ key, answer });
  return { ...answer, refetch };
}

/** A route's answer, cached under [route, { path, query }]. */
export function useApiQuery<P extends Routes<"get">>(route: P, { path, query, ...options }: Arguments<P, "get"> & Options = {}) {
  const given = { path, query };
  return useSteadyQuery({ queryKey: [route, given], queryFn: () => getUrl<Reply<P>>(urlOf(route, given)), ...options });
}
