import { useMemo } from "react";
import { titleOf } from "../format";
import { useConfig } from "./context";

/** What the pages call a camera or a zone, which may have left the config. */
export function useNames() {
  const { cameras } = useConfig();
  return {
    camera: (name: string) => cameras[name]?.friendly_name || titleOf(name),
    zone: (camera: string, name: string) => cameras[camera]?.zones[name]?.friendly_name || titleOf(name),
  };
}

export function useGroups() {
  const { camera_groups: groups } = useConfig();
  return useMemo(
    () =>
      Object.entries(groups)
        .map(([name, group]) => ({ ...group, name, title: titleOf(name) }))
        .sort((a, b) => a.order - b.order),
    [groups],
  );
}
