import type { Reply } from "../api/client";
import { titleOf } from "../format";
import type { Clip } from "../video/sources";

export type Incident = Reply<"/api/review/{id}">;
export type CameraEvent = Reply<"/api/events/{id}">;

const marginSeconds = 4;
const longestSeconds = 24 * 3600;

export function headlineOf({ data }: Incident): string {
  return [...data.objects.map(titleOf), ...data.sub_labels].join(", ");
}

/** The footage of an incident or an event. Of one that is going on, the server gives as much as there is. */
export function clipOf({ camera, start_time: start, end_time: end }: Incident | CameraEvent): Clip {
  return {
    camera,
    start: Math.max(0, Math.floor(start - marginSeconds)),
    end: Math.ceil(Math.min((end ?? Infinity) + marginSeconds, start + longestSeconds)),
  };
}
