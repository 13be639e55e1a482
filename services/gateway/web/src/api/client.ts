import { t } from "../kit/strings";

export class ApiError extends Error {
  /** `status` is 0 when no answer came. `problem` is the whole body of the refusal. */
  constructor(
    readonly status: number,
    message: string,
    readonly problem: unknown = {},
  ) {
    super(message);
  }
}

/** Fires "expired" when any request finds that the session is over. */
export const session = new EventTarget();

type Method = "get" | "post" | "put" | "patch" | "delete";
type Json<T> = { content: { "application/json": T } };
type Operation<P extends keyof ApiRoutes, M extends Method> = ApiRoutes[P] extends Record<M, infer O> ? O : never;
type Value = string | number;

export type Routes<M extends Method> = {
  [P in keyof ApiRoutes]: ApiRoutes[P] extends Record<M, object> ? P : never;
}[keyof ApiRoutes];

/** What a route answers: Reply<"/api/stats">. */
export type Reply<P extends keyof ApiRoutes, M extends Method = "get"> =
  Operation<P, M> extends { responses: { 200: Json<infer T> } | { 201: Json<infer T> } } ? T : unknown;

export type Body<P extends keyof ApiRoutes, M extends Method> =
  Operation<P, M> extends { requestBody?: Json<infer T> } ? T : never;

export interface Arguments<P extends keyof ApiRoutes, M extends Method> {
  path?: Operation<P, M> extends { parameters: { path: infer T } } ? Record<keyof T, Value> : never;
  query?: Operation<P, M> extends { parameters: { query?: infer T } } ? T : never;
  body?: Body<P, M>;
  signal?: AbortSignal;
}

/** A route's URL, relative so that it works under a sub-path, with each value escaped. */
export function urlOf<P extends Routes<"get">>(route: P, given: Arguments<P, "get"> = {}): string {
  return fill(route, given);
}

function fill(route: string, { path, query }: { path?: unknown; query?: unknown }): string {
  const url = route
    .slice(1)
    .replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent((path as Record<string, Value>)[name] ?? ""));
  const search = searchOf((query ?? {}) as Record<string, Value | undefined>);
  return search ? `${url}?${search}` : url;
}

/** A query string of the values that are given. */
export function searchOf(values: Record<string, Value | null | undefined>): string {
  const given = Object.entries(values).filter(([, value]) => (value ?? "") !== "");
  return new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
}

function caller<M extends Method>(method: M) {
  return async <P extends Routes<M>>(route: P, given: Arguments<P, M> = {}): Promise<Reply<P, M>> => {
    const json =
      given.body === undefined ? {} : { body: JSON.stringify(given.body), headers: { "Content-Type": "application/json" } };
    const response = await request(fill(route, given), { method: method.toUpperCase(), signal: given.signal, ...json });
    return (await bodyOf(response)) as Reply<P, M>;
  };
}

/** Typed calls, which throw an ApiError: api.get("/api/review/{id}", { path: { id } }). */
export const api = {
  get: caller("get"),
  post: caller("post"),
  put: caller("put"),
  patch: caller("patch"),
  delete: caller("delete"),
};

/** For media, and other URLs that need no types: path`api/events/${id}/clip.mp4` escapes each value. */
export function path(parts: TemplateStringsArray, ...values: Value[]): string {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

/** Gives up after 15 seconds, unless it is given a signal. */
export async function request(url: string, init: RequestInit = {}): Promise<Response> {
  const response = await fetch(url, { ...init, signal: init.signal ?? AbortSignal.timeout(15_000) }).catch(() => {
    throw new ApiError(0, t("unreachable"));
  });
  if (response.ok) return response;
  if (response.status === 401) session.dispatchEvent(new Event("expired"));
  const problem = (await response.json().catch(() => undefined)) as { message?: string; detail?: string } | undefined;
  // Egret explains its refusals, so this one is a reverse proxy's.
  if (!problem && response.status >= 502) throw new ApiError(0, t("unreachable"));
  throw new ApiError(response.status, problem?.message ?? problem?.detail ?? t("status", { status: response.status }), problem);
}

export async function bodyOf(response: Response): Promise<unknown> {
  return response.headers.get("Content-Type")?.includes("json") ? response.json() : response.text();
}

/** For an answer whose shape the OpenAPI document does not give. */
export async function getUrl<T>(url: string): Promise<T> {
  return (await bodyOf(await request(url))) as T;
}

/** 0 when no whole answer came. */
export function statusOf(error: unknown): number {
  return error instanceof ApiError ? error.status : 0;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
