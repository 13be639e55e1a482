import { FrameFetcher, type FrameWanted } from "../video/frames";
import { type SourceOptions, playlistOf, sourcesOf } from "../video/sources";
import { Stream } from "../video/Stream";
import type { Range, TimeSpan } from "./footage";
import type { Position } from "./Playhead";

/** What is on screen. */
export type TileContent = { kind: "video" | "waiting" | "absent" } | { kind: "picture"; picture: Blob; time: number };

/** Beyond this, a browser cannot decode every frame, nor a network carry them, so only keyframes are shown. */
const fastestVideo = 8;
const playlistSeconds = { before: 60, after: 1800 };

/** Makes one camera follow the playhead: with video where it can, and with single frames during a drag or a wait. */
export class CameraPlayback {
  private readonly frames: FrameFetcher;
  private showing: TileContent["kind"] = "waiting";
  private open?: Range & { stream: Stream; at: number };
  private jumps?: number;
  private source = 0;
  private firstPlayable = 0;
  private restsUntil = 0;

  constructor(
    readonly camera: string,
    private readonly video: HTMLVideoElement,
    private readonly sourceOptions: SourceOptions,
    private readonly onShow: (showing: TileContent) => void,
  ) {
    this.frames = new FrameFetcher(camera, (picture, time) =>
      this.show(picture ? { kind: "picture", picture, time } : { kind: "waiting" }),
    );
  }

  /** Called for each frame of the screen. Gives whether the clock may go on, as far as this camera is concerned. */
  follow(position: Position, footage: TimeSpan | "none" | "unknown"): boolean {
    const resting = performance.now() < this.restsUntil;
    if (footage === "none") {
      this.frames.want();
      this.show({ kind: "absent" });
    } else if (footage === "unknown" && position.dragged === undefined) {
      this.frames.want();
    } else if (
      footage === "unknown" ||
      resting ||
      position.dragged !== undefined ||
      (position.playing && position.speed > fastestVideo)
    ) {
      this.frames.want(frameFor(position, footage, resting));
    } else {
      return this.followInVideo(position, footage);
    }
    this.video.pause();
    this.jumps = undefined;
    return footage !== "unknown";
  }

  close(): void {
    this.frames.want();
    this.closeStream();
  }

  private followInVideo(position: Position, footage: TimeSpan): boolean {
    const { video } = this;
    const { time, speed, playing } = position;
    const target = this.placeOf(time, footage);
    const loaded = target !== undefined && video.readyState >= video.HAVE_METADATA;
    if (loaded && (this.jumps !== position.jumps || (!video.seeking && Math.abs(video.currentTime - target) > 2 + speed))) {
      video.currentTime = target;
      this.jumps = position.jumps;
    }
    if (!loaded || video.seeking || video.readyState < video.HAVE_CURRENT_DATA) {
      // A short step within what is buffered is quicker than any picture.
      if (this.showing !== "video" || !loaded || !isBuffered(video, target)) this.frames.want(frameFor(position, footage, false));
      return false;
    }

    this.frames.want();
    this.show({ kind: "video" });
    this.open?.stream.setSpeed(Math.min(speed, fastestVideo));
    // Whichever of the two is ahead, the video or the clock, waits for the other.
    const lead = (video.currentTime - target) / Math.max(1, speed);
    if (!playing || lead > 0.25) video.pause();
    else if (video.paused && !video.ended && lead < 0.05) video.play().catch(() => undefined);
    return lead > -0.25 || video.ended;
  }

  /** Where a moment is in the video, once a playlist that holds it has come. */
  private placeOf(time: number, footage: TimeSpan): number | undefined {
    const { open } = this;
    if (open && time >= open.start && time < open.end) {
      const segments = open.stream.segments();
      const segment = segments.findLast((each) => each.time <= time) ?? segments[0];
      if (!segment) return undefined;
      if (segment !== segments.at(-1) || time < segment.time + segment.length)
        return segment.position + Math.max(0, time - segment.time);
      // The last seconds of a recording that is still being written are not in a playlist yet.
      if (time - open.at < 1) {
        this.rest(2000);
        return undefined;
      }
    }
    this.openAt(time, footage, this.firstPlayable);
    return undefined;
  }

  private openAt(time: number, footage: TimeSpan, source: number): void {
    this.closeStream();
    const start = Math.floor(Math.max(footage.start_time, time - playlistSeconds.before));
    const end = Math.ceil(Math.min(footage.end_time + 10, time + playlistSeconds.after));
    const url = sourcesOf(playlistOf({ camera: this.camera, start, end }), this.sourceOptions)[source];
    if (!url) {
      this.firstPlayable = 0;
      this.rest(10_000);
      return;
    }
    const onFailure = (kind: "media" | "network") => {
      if (kind === "media") this.firstPlayable = this.source + 1;
      this.openAt(time, footage, this.source + 1);
    };
    this.source = source;
    this.open = {
      start,
      end,
      at: time,
      stream: new Stream(this.video, url, { startAt: time - Math.max(start, footage.start_time), onFailure }),
    };
  }

  private rest(ms: number): void {
    this.closeStream();
    this.restsUntil = performance.now() + ms;
  }

  private closeStream(): void {
    this.open?.stream.close();
    this.open = this.jumps = undefined;
  }

  private show(showing: TileContent): void {
    if (showing.kind !== this.showing || showing.kind === "picture") this.onShow(showing);
    this.showing = showing.kind;
  }
}

/** Times are rounded to what a pixel of the timeline stands for, so that a drag back finds its pictures in the browser's cache. */
function frameFor(
  { time, dragged, span, playing, speed }: Position,
  footage: TimeSpan | "unknown",
  forVideo: boolean,
): FrameWanted {
  const close = dragged === undefined ? forVideo && (!playing || speed < 4) : span <= 60;
  const grain = close ? 0.25 : dragged === undefined ? 2 : Math.max(1, 2 ** Math.floor(Math.log2(span / 1500)));
  const rounded = Math.floor((dragged ?? time) / grain) * grain;
  return {
    time: footage === "unknown" ? rounded : Math.max(rounded, footage.start_time + 0.01),
    rough: !close,
    height: dragged === undefined ? 720 : 360,
  };
}

function isBuffered({ buffered }: HTMLVideoElement, at: number): boolean {
  return Array.from({ length: buffered.length }).some((_, index) => buffered.start(index) <= at && at < buffered.end(index));
}
