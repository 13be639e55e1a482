import type { Incident } from "./incident";

/** By time and not by count, so that a deep page costs no more than the first. */
interface Cursor {
  before?: number;
  limit: number;
}

export interface IncidentPage {
  incidents: Incident[];
  /** Absent when there are no older ones. */
  next?: Cursor;
}

const pageLength = 48;
const microsecond = 1e-6;

export const firstCursor: Cursor = { limit: pageLength };

export function pageOf(incidents: Incident[], { limit }: Cursor): IncidentPage {
  const last = incidents.at(-1);
  if (!last || incidents.length < limit) return { incidents };
  // Several incidents can share a start, so the next page begins with those again.
  const repeated = incidents.filter((each) => each.start_time === last.start_time).length;
  return { incidents, next: { before: last.start_time + microsecond, limit: pageLength + repeated } };
}

/**
 * One that no longer matches stays in its place, so that marking it as seen does not pull it from under the reader.
 * If a whole page of new ones has come, some may lie between the two, and the list starts anew.
 */
export function withNewest(newest: IncidentPage, listed?: IncidentPage): IncidentPage {
  const joins = listed && (!newest.next || newest.incidents.some(({ id }) => listed.incidents.some((old) => old.id === id)));
  return joins ? { ...listed, incidents: merged(listed.incidents, newest.incidents) } : newest;
}

export function merged(old: Incident[], fresh: Incident[]): Incident[] {
  const byId = new Map([...old, ...fresh].map((incident) => [incident.id, incident]));
  return [...byId.values()].sort((a, b) => b.start_time - a.start_time || (a.id < b.id ? 1 : -1));
}
