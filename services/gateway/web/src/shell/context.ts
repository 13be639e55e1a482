import { createContext, use, useMemo } from "react";
import type { Reply } from "../api/client";
import type { CameraConfig, Config } from "../api/config";
import { titleOf } from "../format";

export type Profile = Reply<"/api/profile">;
export type Stats = Reply<"/api/stats">;

interface Session {
  profile: Profile;
  config: Config;
}

export const configKey = ["config"];
export const SessionContext = createContext<Session | undefined>(undefined);
export const StatsContext = createContext<Stats | undefined>(undefined);

function useSession(): Session {
  const known = use(SessionContext);
  if (!known) throw new Error("A page is shown only once the profile and the config are known.");
  return known;
}

export function useProfile(): Profile {
  return useSession().profile;
}

export function useConfig(): Config {
  return useSession().config;
}

/** At most a few seconds old. Undefined until it has come, and while Egret is away. */
export function useStats(): Stats | undefined {
  return use(StatsContext);
}

export interface Camera extends CameraConfig {
  name: string;
  title: string;
}

/** The cameras that the user may see, by `ui.order`. */
export function useCameras(): Camera[] {
  const { cameras } = useConfig();
  return useMemo(
    () =>
      Object.entries(cameras)
        .map(([name, camera]) => ({ ...camera, name, title: camera.friendly_name || titleOf(name) }))
        .sort((a, b) => a.ui.order - b.ui.order),
    [cameras],
  );
}
