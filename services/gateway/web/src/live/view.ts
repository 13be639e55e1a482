import { usePreference } from "../shell/preference";

export const qualities = ["auto", "main", "sub"] as const;

/** How this browser shows live video. */
export function useView() {
  const [boxes, setBoxes] = usePreference("boxes", ["on", "off"]);
  const [zones, setZones] = usePreference("zones", ["off", "on"]);
  const [quality, setQuality] = usePreference("quality", qualities);
  return {
    boxes: boxes === "on",
    zones: zones === "on",
    quality,
    setBoxes: (on: boolean) => setBoxes(on ? "on" : "off"),
    setZones: (on: boolean) => setZones(on ? "on" : "off"),
    setQuality,
  };
}

export type View = ReturnType<typeof useView>;
