import { MutationObserver, type QueryClient, type QueryKey, QueryObserver } from "@tanstack/react-query";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { ApiError } from "../src/api/client";
import { CacheUpdater } from "../src/api/feed";
import { createQueryClient, latestAnswer, polling } from "../src/api/queries";

let client: QueryClient;
let updater: CacheUpdater;
/** The requests since the page was shown. */
let requests: string[];

const pass = (ms: number) => vi.advanceTimersByTimeAsync(ms);
const change = (type: string, id: string, detections: string[] = []) =>
  JSON.stringify({ type, after: { id, data: { detections } } });

/** Puts a query on screen, against a server that takes `ms` to answer with the time at which it was asked. */
function show(name: string, queryKey: QueryKey, ms = 0): void {
  function queryFn() {
    requests.push(name);
    const asked = Date.now();
    return new Promise<number>((resolve) => setTimeout(() => resolve(asked), ms));
  }
  new QueryObserver(client, { queryKey, queryFn }).subscribe(() => undefined);
}

async function showEverything() {
  show("list", ["/api/review", { cameras: "door" }]);
  show("incident", ["/api/review/{id}", { path: { id: "i1" } }]);
  show("incident of event", ["/api/review/event/{id}", { path: { id: "e1" } }]);
  show("event", ["/api/events/{id}", { path: { id: "e1" } }]);
  show("objects", ["/api/event_ids", { query: { ids: "e1,e2" } }]);
  for (const name of ["switches", "notifications", "nodes", "users"]) show(name, [`/api/${name}`, {}]);
  await pass(0);
  requests = [];
}

beforeEach(() => {
  vi.useFakeTimers({ now: 0 });
  client = createQueryClient();
  updater = new CacheUpdater(client);
  requests = [];
});
afterEach(() => vi.useRealTimers());

describe("the websocket", () => {
  test.each([
    ["reviews", change("update", "i1", ["e1"]), ["list", "incident", "incident of event"]],
    ["reviews", change("new", "i2", ["e2"]), ["list"]],
    ["events", change("update", "e1"), ["event"]],
    ["events", change("update", "e2"), []],
    ["events", change("end", "e1"), ["event", "objects"]],
    ["door/detect/state", "OFF", ["switches"]],
    ["events/detect/state", "OFF", ["switches"]],
    ["notifications/state", "ON", ["notifications"]],
    ["nodes/barn/status", "silent", ["nodes"]],
    ["door/motion", "ON", []],
    ["door/person/active", 2, []],
  ])("on %s with %s fetches %j", async (topic, payload, fetched) => {
    await showEverything();
    updater.onMessage(topic, payload);
    await pass(5000);
    expect(requests).toEqual(fetched);
  });

  test("fetches all that it feeds when it connects again", async () => {
    await showEverything();
    updater.onConnected();
    await pass(5000);
    expect(requests).toEqual(["list", "incident", "incident of event", "event", "objects", "switches", "notifications", "nodes"]);
  });

  test("turns 200 messages in 2 seconds into 4 requests", async () => {
    await showEverything();
    for (let count = 0; count < 200; count++) {
      updater.onMessage("reviews", change("update", `other${count}`));
      await pass(10);
    }
    await pass(5000);
    expect(requests).toEqual(["list", "list", "list", "list"]);
  });

  test("lets a slow request finish, and then asks again for what it may have missed", async () => {
    show("list", ["/api/review"], 1200);
    updater.onMessage("reviews", change("new", "i1"));
    await pass(1200);
    expect(client.getQueryData(["/api/review"])).toBe(0);
    await pass(5000);
    expect(client.getQueryData(["/api/review"])).toBe(1500);
    expect(requests).toEqual(["list", "list"]);
  });

  test("fetches nothing once it is stopped", async () => {
    await showEverything();
    updater.onMessage("door/detect/state", "OFF");
    updater.stop();
    await pass(5000);
    expect(requests).toEqual([]);
  });

  test("remembers which cameras alert while no page shows it", async () => {
    updater.onMessage("door/review_status", "ALERT");
    updater.onMessage("yard/review_status", "ALERT");
    updater.onMessage("yard/review_status", "DETECTION");
    await pass(3_600_000);
    expect(client.getQueryData(["alerting cameras"])).toEqual({ door: true, yard: false });
  });
});

describe("a mutation", () => {
  const mutate = (invalidates?: string, mutationFn = () => Promise.resolve()) =>
    new MutationObserver(client, { mutationFn, meta: { invalidates } }).mutate();

  test("fetches the routes that it names", async () => {
    await showEverything();
    await mutate("/api/review");
    expect(requests).toEqual(["list", "incident", "incident of event"]);
  });

  test("that names none fetches all on screen, even if it fails", async () => {
    await showEverything();
    await expect(mutate(undefined, () => Promise.reject(new Error("Changed meanwhile")))).rejects.toThrow("Changed meanwhile");
    expect(requests).toHaveLength(9);
  });

  test("drops a first answer that was asked for before it", async () => {
    show("users", ["/api/users"], 1000);
    await pass(400);
    await mutate();
    await pass(600);
    expect(client.getQueryData(["/api/users"])).toBeUndefined();
    await pass(400);
    expect(client.getQueryData(["/api/users"])).toBe(400);
  });
});

test.each([
  [undefined, undefined, false],
  [30, undefined, 30_000],
  [undefined, 0, 2000],
  [30, 503, 2000],
  [1, 504, 1000],
  [30, 404, 30_000],
  [undefined, 404, false],
])("a query that polls every %s seconds and last failed with %s asks again after %s ms", (seconds, status, ms) => {
  const error = status === undefined ? null : new ApiError(status, "Failed");
  expect(polling(seconds).refetchInterval({ state: { error } })).toBe(ms);
});

test("an error stays on show while it is asked again, and data outlasts an error", () => {
  const error = new Error("Away");
  const failed = latestAnswer<number>({}, { error });
  expect(latestAnswer(failed, { error: null })).toBe(failed);
  const answered = latestAnswer(failed, { data: 0, error: null });
  expect(answered).toEqual({ data: 0, error: null });
  expect(latestAnswer(answered, { data: 0, error: null })).toBe(answered);
  expect(latestAnswer(answered, { error })).toEqual({ data: 0, error });
});
