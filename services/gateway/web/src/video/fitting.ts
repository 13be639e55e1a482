import type { CSSProperties } from "react";
import type { Stats } from "../shell/context";

const mostColumns = 12;

export function shapeOf(stats: Stats | undefined, camera: string): number | undefined {
  const video = stats?.cameras[camera]?.video;
  return video && video.height > 0 ? video.shown_width / video.height : undefined;
}

/** The style of a .wall: the largest tiles of one shape that all fit the stage, whichever number of columns gives that. */
export function fitting(count: number, shape: number): CSSProperties {
  const share = (length: string, parts: number) => `(${length} - 1px - ${parts - 1} * var(--seam)) / ${parts}`;
  const widths = Array.from({ length: Math.min(count, mostColumns) }, (_, index) => {
    const columns = index + 1;
    return `min(${share("100cqw", columns)}, ${share("100cqh", Math.ceil(count / columns))} * ${shape})`;
  });
  return { "--tile-width": `max(var(--least-width), ${widths.join(", ")})`, "--tile-shape": shape } as CSSProperties;
}
