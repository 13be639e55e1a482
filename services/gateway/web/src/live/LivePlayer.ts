import { path } from "../api/client";
import { closeSocket, openSocket } from "../api/socket";
import { canPlay, LiveVideoBuffer } from "./LiveVideoBuffer";
import type { LiveMessage, Scene, SceneObject } from "./messages";
import { objectsAt } from "./scenes";
import { t } from "./strings";

/** "stills" is for when video cannot be had, but pictures can. */
export type LiveState = { kind: "connecting" | "live" } | { kind: "offline" | "stills"; reason: string };

export interface LiveOptions {
  camera: string;
  stream: "main" | "sub";
  sound: boolean;
  /** The cap in the config. */
  maxFps: number | null;
  onState: (state: LiveState) => void;
  onObjects: (objects: SceneObject[]) => void;
}

const frozenMs = 3000;
const silentMs = 15_000;
const keptScenes = 100;

/** Keeps a camera playing in a video element. It says "live" only while frames are really being shown. */
export class LivePlayer {
  private readonly watchdog = setInterval(() => this.check(), 500);
  private h265 = canPlay('video/mp4; codecs="hvc1.1.6.L120.90"');
  private state: LiveState = { kind: "connecting" };
  private scenes: Scene[] = [];
  private socket?: WebSocket;
  private feed?: LiveVideoBuffer;
  private retry?: number;
  private frameCallback?: number;
  private origin = 0;
  private shownAt = 0;
  private heardAt = 0;

  constructor(
    private readonly video: HTMLVideoElement,
    private readonly options: LiveOptions,
  ) {
    video.onerror = () => this.onUnplayable();
    if (canPlay('video/mp4; codecs="avc1.64002a"')) this.connect();
    else this.enter({ kind: "stills", reason: t("cannotPlay") });
  }

  stop(): void {
    clearInterval(this.watchdog);
    this.video.onerror = null;
    this.disconnect();
    this.enter({ kind: "connecting" });
  }

  private connect(): void {
    const { camera, stream, sound } = this.options;
    const link = path`api/${camera}/live?bbox=1&stream=${stream}&audio=${Number(sound)}&h265=${Number(this.h265)}`;
    this.socket = openSocket(link);
    this.socket.binaryType = "arraybuffer";
    this.socket.onmessage = (message: MessageEvent<string | ArrayBuffer>) => this.receive(message.data);
    this.socket.onclose = () => this.reconnect({ kind: "offline", reason: t("noConnection") }, 2000);
    this.heardAt = performance.now();
  }

  private disconnect(): void {
    clearTimeout(this.retry);
    if (this.socket) closeSocket(this.socket);
    this.socket = undefined;
    this.endRun();
  }

  private reconnect(meanwhile: LiveState, afterMs: number): void {
    this.disconnect();
    this.enter(meanwhile);
    this.retry = setTimeout(() => this.connect(), afterMs);
  }

  private receive(data: string | ArrayBuffer): void {
    if (typeof data !== "string") {
      this.heardAt = performance.now();
      this.feed?.append(data);
      return;
    }
    const message = JSON.parse(data) as LiveMessage;
    if (message.type === "scene") this.remember(message);
    else if (message.type === "format") this.startRun(message.mime, message.origin);
    else if (message.type === "error") this.reconnect({ kind: "stills", reason: message.reason }, 30_000);
    else {
      this.endRun();
      this.enter({ kind: "offline", reason: message.reason });
    }
  }

  private remember(scene: Scene): void {
    this.scenes = [...this.scenes.filter((old) => old.time < scene.time).slice(-keptScenes), scene];
  }

  private startRun(mime: string, origin: number): void {
    this.endRun();
    if (!canPlay(mime)) {
      this.onUnplayable();
      return;
    }
    if (this.state.kind === "offline") this.enter({ kind: "connecting" });
    this.origin = origin;
    this.feed = new LiveVideoBuffer(this.video, mime, this.options.maxFps, () => this.onUnplayable());
    this.followFrames();
  }

  private endRun(): void {
    if (this.frameCallback !== undefined) this.video.cancelVideoFrameCallback(this.frameCallback);
    this.feed?.close();
    this.feed = undefined;
  }

  private followFrames(): void {
    this.frameCallback = this.video.requestVideoFrameCallback((now, frame) => {
      this.shownAt = now;
      if (this.state.kind !== "live") this.enter({ kind: "live" });
      this.options.onObjects(objectsAt(this.scenes, this.origin + frame.mediaTime));
      this.followFrames();
    });
  }

  /** Some browsers claim H.265 and then fail on it, so the first thing to try is to go without. */
  private onUnplayable(): void {
    if (this.h265) this.reconnect({ kind: "connecting" }, 0);
    else this.reconnect({ kind: "stills", reason: t("couldNotPlay") }, 5000);
    this.h265 = false;
  }

  private check(): void {
    const now = performance.now();
    if (this.state.kind === "live" && now - this.shownAt > frozenMs) this.enter({ kind: "connecting" });
    if (this.socket && now - this.heardAt > silentMs) this.reconnect(this.state, 0);
  }

  private enter(state: LiveState): void {
    this.state = state;
    this.options.onState(state);
    if (state.kind !== "live") this.options.onObjects([]);
  }
}
