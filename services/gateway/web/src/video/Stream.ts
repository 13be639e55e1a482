import type Hls from "hls.js";

interface Options {
  /** Seconds into the playlist. */
  startAt?: number;
  /** "media" if the browser cannot play it, "network" if it could not be fetched. */
  onFailure: (kind: "media" | "network") => void;
}

// Through the proxy, every second that is buffered has to be converted, whether it is watched or not.
const bufferedSeconds = 12;

/** One HLS playlist in a video element. hls.js is large, so it is fetched only when first needed. */
export class Stream {
  private readonly listening = new AbortController();
  private hls?: Hls;

  constructor(
    private readonly video: HTMLVideoElement,
    url: string,
    private readonly options: Options,
  ) {
    const { signal } = this.listening;
    video.addEventListener("error", () => this.fail("media"), { signal });
    // With a codec that it lacks, a browser may play the sound alone.
    video.addEventListener("loadeddata", () => video.videoWidth === 0 && this.fail("media"), { signal });
    import("hls.js/light").then(
      (module) => signal.aborted || this.open(module.default, url),
      () => this.fail("network"),
    );
  }

  /** Where each segment is in the video, and when it was recorded. Empty until the playlist has come. */
  segments(): { position: number; time: number; length: number }[] {
    const fragments = this.hls?.latestLevelDetails?.fragments;
    if (fragments)
      return fragments.map((each) => ({ position: each.start, time: (each.programDateTime ?? 0) / 1000, length: each.duration }));
    const start = (this.video as { getStartDate?: () => Date }).getStartDate?.().getTime();
    return !this.hls && start && this.video.duration ? [{ position: 0, time: start / 1000, length: this.video.duration }] : [];
  }

  setSpeed(speed: number): void {
    if (this.video.playbackRate !== speed) this.video.playbackRate = speed;
    if (this.hls) this.hls.config.maxBufferLength = this.hls.config.maxMaxBufferLength = bufferedSeconds * Math.max(1, speed / 2);
  }

  close(): void {
    this.listening.abort();
    this.hls?.destroy();
    this.video.pause();
    this.video.removeAttribute("src");
    this.video.load();
  }

  private fail(kind: "media" | "network"): void {
    if (this.listening.signal.aborted) return;
    this.listening.abort();
    this.options.onFailure(kind);
  }

  private open(Player: typeof Hls, url: string): void {
    if (!Player.isSupported()) {
      this.video.src = url;
      return;
    }
    const hls = (this.hls = new Player({
      startPosition: this.options.startAt ?? -1,
      maxBufferLength: bufferedSeconds,
      maxMaxBufferLength: bufferedSeconds,
      backBufferLength: 120,
      // The proxy sends nothing of a segment until all of it is made.
      fragLoadPolicy: { default: { ...Player.DefaultConfig.fragLoadPolicy.default, maxTimeToFirstByteMs: 120_000 } },
      xhrSetup: (xhr) => {
        xhr.withCredentials = true;
      },
    }));
    hls.on(Player.Events.ERROR, (_, error) => {
      // After a codec error hls.js would go on with whatever tracks are left.
      if (error.fatal || error.details === Player.ErrorDetails.BUFFER_ADD_CODEC_ERROR) {
        this.fail(error.type === Player.ErrorTypes.NETWORK_ERROR ? "network" : "media");
      }
    });
    hls.loadSource(url);
    hls.attachMedia(this.video);
  }
}
