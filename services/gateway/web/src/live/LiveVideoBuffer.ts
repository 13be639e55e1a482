// iPhones have only the managed kind.
const Source =
  (globalThis as Partial<Record<"MediaSource" | "ManagedMediaSource", typeof MediaSource>>).ManagedMediaSource ??
  (globalThis as Partial<typeof globalThis>).MediaSource;

/** How far behind the newest frame to play: enough to ride out jitter, and for the boxes of a frame to arrive before it shows. */
const leastDelay = { seconds: 0.7, frames: 2 };

/** Removing a keyframe removes the frames that need it, so more is kept than the longest interval between two. */
const keptSeconds = 40;
const maxWaitingFragments = 1000;

export function canPlay(mime: string): boolean {
  return Source?.isTypeSupported(mime) ?? false;
}

/** Plays one run of fragmented MP4 in a video element, close behind its newest frame. */
export class LiveVideoBuffer {
  private readonly waiting: ArrayBuffer[] = [];
  private readonly url: string;
  private readonly delaySeconds: number;
  private buffer?: SourceBuffer;
  private closed = false;

  constructor(
    private readonly video: HTMLVideoElement,
    mime: string,
    maxFps: number | null,
    private readonly onFailure: () => void,
  ) {
    if (!Source) throw new Error("This browser has no Media Source Extensions.");
    this.delaySeconds = Math.max(leastDelay.seconds, leastDelay.frames / (maxFps ?? Infinity));
    const source = new Source();
    const open = () => {
      if (this.closed) return;
      this.buffer = source.addSourceBuffer(mime);
      this.buffer.addEventListener("updateend", () => this.pump());
      this.pump();
    };
    source.addEventListener("sourceopen", open, { once: true });
    video.disableRemotePlayback = true;
    video.src = this.url = URL.createObjectURL(source);
  }

  append(fragment: ArrayBuffer): void {
    if (this.waiting.push(fragment) > maxWaitingFragments) this.onFailure();
    else this.pump();
  }

  close(): void {
    this.closed = true;
    URL.revokeObjectURL(this.url);
  }

  private pump(): void {
    if (this.closed || !this.buffer || this.buffer.updating) return;
    try {
      const { buffered } = this.buffer;
      if (buffered.length > 0) {
        this.keepUp(buffered.start(buffered.length - 1), buffered.end(buffered.length - 1));
        if (this.video.currentTime - buffered.start(0) > 2 * keptSeconds) {
          this.buffer.remove(0, this.video.currentTime - keptSeconds);
          return;
        }
      }
      const next = this.waiting.shift();
      if (next) this.buffer.appendBuffer(next);
    } catch {
      this.onFailure();
    }
  }

  private keepUp(start: number, end: number): void {
    const { video, delaySeconds } = this;
    const behind = end - video.currentTime;
    if (!video.seeking && (video.currentTime < start || behind > 2 * delaySeconds + (video.paused ? 0 : 1))) {
      video.currentTime = Math.max(start, end - delaySeconds);
    }
    if (behind > 1.5 * delaySeconds) video.playbackRate = 1.1;
    else if (behind < delaySeconds / 2) video.playbackRate = 0.9;
    else if (video.playbackRate > 1 === behind < delaySeconds) video.playbackRate = 1;
    // A refusal leaves it paused, and the next fragment tries again.
    if (video.paused) video.play().catch(() => undefined);
  }
}
