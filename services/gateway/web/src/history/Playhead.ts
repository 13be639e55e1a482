import { useSyncExternalStore } from "react";

export const speeds = [0.5, 1, 2, 4, 8, 16];
export const spans = { least: 10, usual: 3600, most: 86_400 };

export interface Position {
  /** Seconds since 1970. */
  time: number;
  /** How many seconds the timeline shows. */
  span: number;
  speed: number;
  playing: boolean;
  /** The moment under the finger, while there is a drag. It is not `time` when that moves the end of an export. */
  dragged?: number;
  /** Counts the times that the user has moved it. */
  jumps: number;
  /** Whether it is where the user put it, and has not played on. */
  placed: boolean;
}

/** The one clock that the timeline and every camera follow. It changes each frame, so it lives outside React. */
export class Playhead {
  position: Position;
  private readonly listeners = new Set<() => void>();

  constructor(time: number, span: number) {
    this.position = { time, span: limited(span), speed: 1, playing: true, jumps: 0, placed: true };
  }

  readonly subscribe = (notify: () => void) => {
    this.listeners.add(notify);
    return () => void this.listeners.delete(notify);
  };

  seek(time: number): void {
    this.change({ time: Math.max(0, time), dragged: undefined, jumps: this.position.jumps + 1, placed: true });
  }

  skip(seconds: number): void {
    this.seek(this.past(this.position.time + seconds));
  }

  drag(time: number): void {
    this.change({ time: this.past(time), dragged: this.past(time) });
  }

  /** Shows a moment without moving there. */
  preview(time: number): void {
    this.change({ dragged: time });
  }

  release(): void {
    this.seek(this.position.time);
  }

  advance(seconds: number): void {
    this.change({ time: this.position.time + seconds * this.position.speed, placed: false });
  }

  play(playing: boolean): void {
    this.change({ playing, placed: false });
  }

  setSpeed(speed: number): void {
    this.change({ speed });
  }

  setSpan(span: number): void {
    this.change({ span: limited(span) });
  }

  zoom(factor: number): void {
    this.setSpan(this.position.span * factor);
  }

  // A typed time may be later than now, since the server's clock may be ahead of this one.
  private past(time: number): number {
    return Math.max(0, Math.min(time, Math.max(Date.now() / 1000, this.position.time)));
  }

  private change(part: Partial<Position>): void {
    this.position = { ...this.position, ...part };
    this.listeners.forEach((notify) => notify());
  }
}

function limited(span: number): number {
  return Math.min(spans.most, Math.max(spans.least, span));
}

/** Renders again only when the chosen value changes. */
export function usePlayhead<T extends string | number | boolean>(playhead: Playhead, choose: (position: Position) => T): T {
  return useSyncExternalStore(playhead.subscribe, () => choose(playhead.position));
}
