import { hashKey, type QueryClient, type QueryKey, skipToken, useQuery } from "@tanstack/react-query";
import type { Reply } from "./client";
import { closeSocket, openSocket } from "./socket";

const throttleMs = 500;
const reconnectMs = 3000;
const alertingKey = ["alerting cameras"];

type Alerting = Partial<Record<string, boolean>>;

/** Whether each camera has an alert going on. Only the websocket tells it. */
export function useAlertingCameras(): Alerting {
  return useQuery<Alerting>({ queryKey: alertingKey, queryFn: skipToken }).data ?? {};
}

/** Keeps the cache in step with /ws, until the function that it gives is called. */
export function followFeed(client: QueryClient): () => void {
  const updater = new CacheUpdater(client);
  let socket: WebSocket;
  let retry: number | undefined;
  function connect() {
    socket = openSocket("ws");
    socket.onopen = () => updater.onConnected();
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      const { topic, payload } = JSON.parse(data) as { topic: string; payload: unknown };
      updater.onMessage(topic, payload);
    };
    socket.onclose = () => (retry = setTimeout(connect, reconnectMs));
  }
  connect();
  return () => {
    clearTimeout(retry);
    closeSocket(socket);
    updater.stop();
  };
}

/** Every route that `outdatedBy` can name. */
const fedRoutes = [
  "/api/review", "/api/review/{id}", "/api/review/event/{id}", "/api/events/{id}", "/api/event_ids",
  "/api/switches", "/api/notifications", "/api/nodes",
] as const satisfies (keyof ApiRoutes)[];

type FedKey = [route: (typeof fedRoutes)[number], given?: { path: { id: string } }];

const withId = (route: FedKey[0], id: string): FedKey => [route, { path: { id } }];

/** The queries that a message makes out of date. docs/mqtt.md describes the topics. */
function outdatedBy(topic: string, payload: unknown): FedKey[] {
  if (topic === "reviews") {
    const { id, data } = (JSON.parse(payload as string) as { after: Reply<"/api/review/{id}"> }).after;
    const byEvent = data.detections.map((event) => withId("/api/review/event/{id}", event));
    return [["/api/review"], withId("/api/review/{id}", id), ...byEvent];
  }
  if (topic === "events") {
    const { type, after } = JSON.parse(payload as string) as { type: string; after: { id: string } };
    const event = withId("/api/events/{id}", after.id);
    return type === "end" ? [event, ["/api/event_ids"]] : [event];
  }
  if (topic === "notifications/state") return [["/api/notifications"]];
  if (/^[^/]+\/[^/]+\/state$/.test(topic)) return [["/api/switches"]];
  return /^nodes\/[^/]+\/status$/.test(topic) ? [["/api/nodes"]] : [];
}

/** Applies messages to the cache. A busy camera sends many a second, so a query is fetched at most once in `throttleMs`. */
export class CacheUpdater {
  private readonly outdated = new Map<string, QueryKey>();
  private timer?: number;

  constructor(private readonly client: QueryClient) {
    // A state is told only when it changes, so it must be kept while no page shows it.
    client.setQueryDefaults(alertingKey, { gcTime: Infinity });
  }

  /** The server tells every state again, but not what happened while there was no connection. */
  onConnected(): void {
    for (const route of fedRoutes) this.invalidateSoon([route]);
  }

  onMessage(topic: string, payload: unknown): void {
    const [camera = "", kind] = topic.split("/");
    if (kind === "review_status") {
      this.client.setQueryData<Alerting>(alertingKey, (old) => ({ ...old, [camera]: payload === "ALERT" }));
    }
    for (const key of outdatedBy(topic, payload)) this.invalidateSoon(key);
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private invalidateSoon(queryKey: QueryKey): void {
    this.outdated.set(hashKey(queryKey), queryKey);
    this.timer ??= setTimeout(() => this.flush(), throttleMs);
  }

  private flush(): void {
    const keys = [...this.outdated.values()];
    this.outdated.clear();
    this.timer = undefined;
    // A request under way may be from before the message. It is left to finish, or a slow server would never get to answer.
    const busy = keys.filter((queryKey) => this.client.isFetching({ queryKey }) > 0);
    for (const queryKey of keys) {
      if (busy.includes(queryKey)) this.invalidateSoon(queryKey);
      else void this.client.invalidateQueries({ queryKey }, { cancelRefetch: false });
    }
  }
}
