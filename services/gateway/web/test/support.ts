import { vi } from "vitest";
import type { Incident } from "../src/review/incident";

/** Seconds since 1970. */
export const at = (iso: string) => Date.parse(iso) / 1000;

/** Moves the test to a time zone. A module that makes its formats when it loads must be imported after this. */
export function inZone(zone: string): void {
  vi.stubEnv("TZ", zone);
  vi.resetModules();
}

export function incident(id: string, start: number, more: Partial<Incident> = {}): Incident {
  return {
    id,
    camera: "door",
    start_time: start,
    end_time: start + 8,
    severity: "alert",
    thumb_path: null,
    has_been_reviewed: false,
    data: { detections: [], objects: [], sub_labels: [], zones: [], audio: [] },
    ...more,
  };
}
