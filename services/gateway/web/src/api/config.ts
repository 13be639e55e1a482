// The parts of /api/config that the pages read. Its shape is the config schema's, which the OpenAPI document does not hold.

export interface ZoneConfig {
  enabled: boolean;
  friendly_name?: string | null;
  /** x,y,x,y… in fractions of the picture, or in pixels of the detect size. */
  coordinates: string;
}

export interface CameraConfig {
  enabled: boolean;
  friendly_name?: string | null;
  detect: { width: number | null; height: number | null };
  motion: { mask: string[] };
  objects: { track: string[]; mask: string[]; filters: Record<string, { mask: string[] }> };
  zones: Record<string, ZoneConfig>;
  ui: { order: number; dashboard: boolean };
}

export interface NotificationRule {
  on: string[];
  cameras: string[];
  labels: string[];
  zones: string[];
  hours: string[];
  channels: string[];
}

export interface Config {
  /** Only admins get it. */
  notifications?: { faults: boolean; rules: Record<string, NotificationRule> };
  cameras: Record<string, CameraConfig>;
  camera_groups: Record<string, { cameras: string[]; order: number }>;
  ui: { title: string; live_fps: number | null };
  transcode_proxy?: { vod_proxy_url: string | null };
}
