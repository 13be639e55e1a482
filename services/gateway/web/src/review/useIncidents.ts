import { type InfiniteData, type QueryClient, useInfiniteQuery, useMutation, useQueryClient } from "@tanstack/react-query";
import { api, type Arguments } from "../api/client";
import { useSteadyQuery } from "../api/queries";
import { attempt, toast, toastError } from "../kit";
import type { Incident } from "./incident";
import { firstCursor, type IncidentPage, merged, pageOf, withNewest } from "./paging";
import { t } from "./strings";

export type Filter = NonNullable<Arguments<"/api/review", "get">["query"]>;

const [newestKey, olderKey] = ["/api/review", "older incidents"];

/**
 * The incidents that match, newest first. The newest page is a query of its own, since that is the one that changes, and
 * refreshing an infinite query would fetch every page that the reader has scrolled through.
 */
export function useIncidents(filter: Filter) {
  const fetchPage = async (cursor = firstCursor) =>
    pageOf(await api.get("/api/review", { query: { ...filter, ...cursor } }), cursor);
  const { data, error, refetch } = useSteadyQuery<IncidentPage>({
    queryKey: [newestKey, filter],
    queryFn: async ({ client, queryKey }) => withNewest(await fetchPage(), client.getQueryData(queryKey)),
    // No message tells that someone else has seen, kept or deleted one.
    pollSeconds: 20,
  });
  const older = useInfiniteQuery({
    queryKey: [olderKey, filter, data?.next],
    queryFn: ({ pageParam }) => fetchPage(pageParam),
    initialPageParam: data?.next,
    getNextPageParam: ({ next }) => next,
    enabled: false,
  });

  return {
    incidents: data && merged(older.data?.pages.flatMap((page) => page.incidents) ?? [], data.incidents),
    error,
    refetch,
    hasOlder: older.data ? older.hasNextPage : data?.next !== undefined,
    loadingOlder: older.isFetching,
    loadOlder: () => void attempt(() => older.fetchNextPage({ cancelRefetch: false, throwOnError: true })),
  };
}

/** Shows a change in the list, which no message tells of. Without `change`, the incident is taken out. */
export function updateListed(client: QueryClient, id: string, change?: Partial<Incident>): void {
  const update = (page: IncidentPage) => ({
    ...page,
    incidents: page.incidents.flatMap((each) => (each.id !== id ? each : change ? { ...each, ...change } : [])),
  });
  client.setQueriesData<IncidentPage>({ queryKey: [newestKey] }, (page) => page && update(page));
  client.setQueriesData<InfiniteData<IncidentPage>>(
    { queryKey: [olderKey] },
    (old) => old && { ...old, pages: old.pages.map(update) },
  );
}

/** Marks all that match as seen, says how many there were, and starts the list anew. */
export function useMarkAllSeen(filter: Filter) {
  const client = useQueryClient();
  return useMutation({
    mutationFn: () => markAllSeen(filter),
    onSuccess: (count) => toast(t("markedAll", { count })),
    onError: toastError,
    onSettled: () => [newestKey, olderKey].forEach((key) => void client.resetQueries({ queryKey: [key] })),
    meta: { invalidates: "/api/review/" },
  });
}

async function markAllSeen(filter: Filter): Promise<number> {
  const most = 1000;
  for (let count = 0; ; count += most) {
    const ids = (await api.get("/api/review", { query: { ...filter, reviewed: 0, limit: most } })).map(({ id }) => id);
    if (ids.length > 0) await api.post("/api/reviews/viewed", { body: { ids } });
    if (ids.length < most) return count + ids.length;
  }
}
