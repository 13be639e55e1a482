import { path } from "../api/client";
import { useConfig } from "../shell/context";
import { usePreference } from "../shell/preference";

export interface Clip {
  camera: string;
  start: number;
  end: number;
}

export function playlistOf({ camera, start, end }: Clip): string {
  return path`vod/${camera}/start/${start}/end/${end}/master.m3u8`;
}

export function fileOf({ camera, start, end }: Clip): string {
  return path`api/${camera}/start/${start}/end/${end}/clip.mp4`;
}

/** Where a playlist can be had, best first: as it was recorded, then converted. */
export function sourcesOf(playlist: string, { proxyUrl, light }: SourceOptions): string[] {
  const proxies = [proxyUrl?.replace(/\/$/, "") ?? [], "vod-transcoded"].flat();
  const converted = proxies.map((proxy) => `${proxy}/${playlist}${light ? "" : "?max_height=1080"}`);
  return light ? converted : [playlist, ...converted];
}

export interface SourceOptions {
  proxyUrl?: string;
  /** Whether the user asked for low bandwidth. */
  light: boolean;
}

export function useSourceOptions(): SourceOptions & { setLight: (light: boolean) => void } {
  const proxyUrl = useConfig().transcode_proxy?.vod_proxy_url || undefined;
  const [bandwidth, setBandwidth] = usePreference("bandwidth", ["full", "low"]);
  return { proxyUrl, light: bandwidth === "low", setLight: (light) => setBandwidth(light ? "low" : "full") };
}
