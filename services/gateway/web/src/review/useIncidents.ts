import { useEffect, useRef, useState } from "react";
import { api, type Arguments } from "../api/client";
import { useApi } from "../api/useApi";
import { useFeed } from "../api/useFeed";
import { attempt } from "../kit";
import type { Incident } from "./incident";

export type Filter = NonNullable<Arguments<"/api/review", "get">["query"]>;

const pageLength = 48;
const microsecond = 1e-6;

interface List {
  /** The newest page as it was last merged in. */
  head?: Incident[];
  incidents: Incident[];
  complete: boolean;
}

/** The incidents that match, newest first. New ones arrive by themselves, and older ones a page at a time. */
export function useIncidents(filter: Filter) {
  const { data: head, error, reload } = useApi("/api/review", { query: { ...filter, limit: pageLength }, every: 20 });
  const [list, setList] = useState<List>({ incidents: [], complete: false });
  const [loading, setLoading] = useState(false);
  if (head && head !== list.head) setList(withHead(list, head));

  // A busy camera changes its incident many times a second.
  const pending = useRef<number>(undefined);
  useFeed((topic) => {
    if (topic !== "reviews") return;
    pending.current ??= setTimeout(() => {
      pending.current = undefined;
      reload();
    }, 500);
  });
  useEffect(() => () => clearTimeout(pending.current), []);

  async function loadOlder() {
    const last = list.incidents.at(-1);
    if (loading || list.complete || !last) return;
    setLoading(true);
    await attempt(async () => {
      // By time and not by count, so that a deep page costs no more than the first. Several incidents can share a start.
      const offset = list.incidents.filter((each) => each.start_time === last.start_time).length;
      const query = { ...filter, before: last.start_time + microsecond, limit: pageLength + offset };
      const older = await api.get("/api/review", { query });
      setList((old) => ({ ...old, incidents: merged(old.incidents, older), complete: older.length < query.limit }));
    });
    setLoading(false);
  }

  /** Shows a change before the server tells of it. An incident for which `change` gives nothing is taken out. */
  function update(change: (incident: Incident) => Incident | undefined) {
    setList((old) => ({ ...old, incidents: old.incidents.flatMap((each) => change(each) ?? []) }));
    // An answer that is on its way would undo it.
    reload();
  }

  return { incidents: list.head && list.incidents, complete: list.complete, error, reload, loading, loadOlder, update };
}

/** One that no longer matches stays in its place, so that marking it as seen does not pull it from under the reader. */
function withHead(list: List, head: Incident[]): List {
  const whole = head.length < pageLength;
  const joins = whole || head.some(({ id }) => list.incidents.some((old) => old.id === id));
  return joins
    ? { head, incidents: merged(list.incidents, head), complete: whole || list.complete }
    : { head, incidents: head, complete: false };
}

function merged(old: Incident[], fresh: Incident[]): Incident[] {
  const byId = new Map([...old, ...fresh].map((incident) => [incident.id, incident]));
  return [...byId.values()].sort((a, b) => b.start_time - a.start_time || (a.id < b.id ? 1 : -1));
}

/** Gives how many there were. */
export async function markAllSeen(filter: Filter): Promise<number> {
  const most = 1000;
  for (let count = 0; ; count += most) {
    const ids = (await api.get("/api/review", { query: { ...filter, reviewed: 0, limit: most } })).map(({ id }) => id);
    if (ids.length > 0) await api.post("/api/reviews/viewed", { body: { ids } });
    if (ids.length < most) return count + ids.length;
  }
}
