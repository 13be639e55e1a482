import { useEffect, useState } from "react";
import { BlobImage } from "../video/BlobImage";
import { FrameFetcher } from "../video/frames";
import type { Incident } from "./incident";

const steps = 16;
const stepMs = 250;

/** Leafs through an incident's footage: by itself, or where `at` (0 to 1) says. */
export function Preview({ incident, at }: { incident: Incident; at?: number }) {
  const { camera, start_time: start, end_time: end } = incident;
  // The newest seconds are not on disk yet.
  const [length] = useState(() => Math.max(1, (end ?? Date.now() / 1000 - 3) - start));
  const [tick, setTick] = useState(0);
  const [picture, setPicture] = useState<Blob>();
  const [frames] = useState(() => new FrameFetcher(camera, setPicture));
  const step = at === undefined ? tick % steps : Math.min(steps - 1, Math.max(0, Math.floor(at * steps)));

  useEffect(() => {
    const timer = setInterval(() => setTick((old) => old + 1), stepMs);
    return () => {
      clearInterval(timer);
      frames.want();
    };
  }, [frames]);

  useEffect(
    () => frames.want({ time: start + (length * step) / steps, rough: length / steps > 2 }),
    [frames, start, length, step],
  );

  return (
    picture && (
      <span className="review-preview">
        <BlobImage picture={picture} />
        <span style={{ width: `${(100 * (step + 1)) / steps}%` }} />
      </span>
    )
  );
}
