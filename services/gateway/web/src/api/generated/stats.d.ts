// Written by `npm run api`.
export interface paths {
    "/api/stats": {
        parameters: {
        };
        /** Rates and states by camera, detector and service. */
        get: {
            parameters: {
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["Stats"];
                    };
                };
            };
        };
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        AlertAnswer: {
            state: components["schemas"]["AlertState"];
            channels: string[];
            reasons: components["schemas"]["AlertReason"][];
            summary?: null | string;
        };
        AlertReason: {
            kind: components["schemas"]["ReasonKind"];
            stage: components["schemas"]["AlertStage"];
            message: string;
            setting?: null | string;
        };
        /** @enum {unknown} */
        AlertStage: "video" | "camera" | "service" | "model" | "delivery";
        /** @enum {unknown} */
        AlertState: "yes" | "mqtt" | "off" | "fault";
        CameraStats: {
            /** Format: double */
            camera_fps: number;
            /** Format: double */
            process_fps: number;
            /** Format: double */
            skipped_fps: number;
            /** Format: double */
            detection_fps: number;
            detection_enabled: boolean;
            enabled: boolean;
            online: boolean;
            asleep: boolean;
            error: null | string;
            /** Format: int64 */
            frames_skipped: number;
            /** Format: int64 */
            bits_per_second: number;
            video: null | components["schemas"]["VideoStats"];
            alerts: components["schemas"]["AlertAnswer"];
            /** Format: int64 */
            quiet_for?: null | number;
        };
        DetectorStats: {
            /** Format: double */
            inference_speed: number;
            model: string;
            /** Format: int64 */
            inferences: number;
            error?: null | string;
        };
        ProgramStats: {
            /** Format: int64 */
            uptime: number;
            version: string;
            latest_version: string;
            /** Format: int64 */
            last_updated: number;
        };
        /** @enum {unknown} */
        ReasonKind: "fault" | "choice" | "warning" | "note";
        ServiceHealth: {
            ok: boolean;
            error: null | string;
        };
        Stats: {
            cameras: {
                [key: string]: components["schemas"]["CameraStats"];
            };
            detectors: {
                [key: string]: components["schemas"]["DetectorStats"];
            };
            services: {
                [key: string]: components["schemas"]["ServiceHealth"];
            };
            service: components["schemas"]["ProgramStats"];
            /** Format: double */
            camera_fps?: number;
            /** Format: double */
            process_fps?: number;
            /** Format: double */
            skipped_fps?: number;
            /** Format: double */
            detection_fps?: number;
        };
        VideoStats: {
            codec: string;
            /** Format: int32 */
            width: number;
            /** Format: int32 */
            height: number;
            audio: boolean;
            /** Format: int32 */
            shown_width: number;
        };
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export type operations = Record<string, never>;
declare global {
    interface ApiRoutes extends paths {}
}
