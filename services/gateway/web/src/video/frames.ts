import { request, urlOf } from "../api/client";

export interface FrameWanted {
  time: number;
  /** Whether the keyframe before the time will do, which is several times as quick. */
  rough: boolean;
  height?: number;
}

export function frameUrl(camera: string, { time, rough, height = 360 }: FrameWanted): string {
  return urlOf("/api/{camera}/recordings/{time}/snapshot.{format}", {
    path: { camera, time: time.toFixed(2), format: "jpg" },
    query: { height, quality: 70, keyframe: Number(rough) },
  });
}

/** Fetches recorded frames one at a time, and always the one last asked for next, so that a drag never builds up a queue. */
export class FrameFetcher {
  private wanted?: FrameWanted;
  private fetchedUrl?: string;
  private busy = false;

  /** `onFrame` gets no picture when there is none to be had. */
  constructor(
    private readonly camera: string,
    private readonly onFrame: (picture: Blob | undefined, time: number) => void,
  ) {}

  /** With nothing, it stops, and drops the frame that is on its way. */
  want(frame?: FrameWanted): void {
    this.wanted = frame;
    if (!frame) this.fetchedUrl = undefined;
    else if (!this.busy) void this.fetch(frame);
  }

  private async fetch(frame: FrameWanted): Promise<void> {
    const url = frameUrl(this.camera, frame);
    if (url === this.fetchedUrl) return;
    this.fetchedUrl = url;
    this.busy = true;
    const picture = await request(url)
      .then((response) => response.blob())
      .catch(() => undefined);
    this.busy = false;
    if (this.fetchedUrl === url) this.onFrame(picture, frame.time);
    this.want(this.wanted);
  }
}
