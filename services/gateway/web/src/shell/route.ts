import { useMemo, useSyncExternalStore } from "react";
import { searchOf } from "../api/client";
import type { PageId } from "./pages";

/** What is on screen: #/page/part/part?query. It lives in the URL's fragment, so a link works under any path. */
export interface Route {
  page: string;
  parts: string[];
  query: Partial<Record<string, string>>;
}

/** A page, or a page and the parts under it. */
export type Place = PageId | [PageId, ...string[]];
export type Query = Record<string, string | number | null | undefined>;

export function linkTo(place: Place, query: Query = {}): string {
  return hashOf([place].flat(), query);
}

/** With `replace`, the Back button passes over the present view. */
export function goTo(place: Place, query: Query = {}, { replace = false } = {}): void {
  navigate(linkTo(place, query), replace);
}

/** Changes some of the present view's query. A key without a value is taken out. */
export function setQuery(changes: Query, { replace = true } = {}): void {
  const { page, parts, query } = parse(location.hash);
  navigate(hashOf([page, ...parts], { ...query, ...changes }), replace);
}

export function useRoute(): Route {
  const hash = useSyncExternalStore(onHashChange, () => location.hash);
  return useMemo(() => parse(hash), [hash]);
}

function hashOf(parts: string[], query: Query): string {
  const search = searchOf(query).replaceAll("%2C", ",");
  return `#/${parts.map(encodeURIComponent).join("/")}${search && "?"}${search}`;
}

function navigate(hash: string, replace: boolean): void {
  if (hash === location.hash) return;
  history[replace ? "replaceState" : "pushState"](null, "", hash);
  dispatchEvent(new Event("hashchange"));
}

function parse(hash: string): Route {
  const [, place = "", search] = /^#?([^?]*)\??(.*)/.exec(hash) ?? [];
  const query = Object.fromEntries(new URLSearchParams(search));
  // Notifications link to #/?event=ID.
  const [page = query.event || query.label ? "review" : "live", ...parts] = place.split("/").filter(Boolean).map(unescaped);
  return { page, parts, query };
}

function unescaped(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function onHashChange(notify: () => void) {
  addEventListener("hashchange", notify);
  return () => removeEventListener("hashchange", notify);
}
