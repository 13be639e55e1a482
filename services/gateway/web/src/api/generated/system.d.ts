// Written by `npm run api`.
export interface paths {
    "/api/system": {
        parameters: {
        };
        /** Each camera's state, cost and last error; detectors, disks, services. */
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
                        "application/json": components["schemas"]["SystemReport"];
                    };
                };
            };
        };
    };
    "/api/system/held": {
        parameters: {
        };
        /** The deletions in bulk that wait for an admin. */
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
                        "application/json": components["schemas"]["HeldDeletionJson"][];
                    };
                };
            };
        };
    };
    "/api/system/held/{id}/confirm": {
        parameters: {
        };
        /** Lets a held deletion go ahead. */
        post: {
            parameters: {
                path: {
                    id: string;
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["Done"];
                    };
                };
            };
        };
    };
    "/api/system/log": {
        parameters: {
        };
        /** The newest lines of this process's log, its worker's included. */
        get: {
            parameters: {
                query?: {
                    /** @description The least: debug, info, warning or error. */
                    level?: string;
                    /** @description Words that a line must all have. */
                    q?: string;
                    /** @description Up to 2000. The default is 200. */
                    limit?: number;
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["LogPage"];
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
        CameraReport: {
            name: string;
            state: components["schemas"]["CameraStats"];
            recording: boolean;
            /** Format: int64 */
            used_bytes: number;
            /** Format: int64 */
            bytes_per_day: number;
            /** Format: double */
            decoding_ms: number;
            /** Format: double */
            inference_ms: number;
            last_error: null | string;
            /** Format: double */
            last_error_time: null | number;
        };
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
        DeviceReport: {
            name: string;
            kind: string;
            up: boolean;
            /** Format: double */
            inference_ms: number;
            /** Format: int64 */
            inferences: number;
            /** Format: int64 */
            failures: number;
            error: null | string;
        };
        Done: {
            message: string;
            success?: boolean;
        };
        HeldDeletionJson: {
            id: string;
            message: string;
            /** Format: int64 */
            size_bytes: number;
            /** Format: int64 */
            count: number;
            /** Format: int64 */
            remaining_seconds: null | number;
        };
        LogEntry: {
            /** Format: int64 */
            id: number;
            /** Format: double */
            time: number;
            level: string;
            source: string;
            message: string;
        };
        LogPage: {
            whole: boolean;
            /** Format: int32 */
            most_lines: number;
            lines: components["schemas"]["LogEntry"][];
        };
        /** @enum {unknown} */
        ReasonKind: "fault" | "choice" | "warning" | "note";
        ServiceHealth: {
            ok: boolean;
            error: null | string;
        };
        SystemReport: {
            version: string;
            /** Format: int64 */
            uptime: number;
            cameras: components["schemas"]["CameraReport"][];
            detectors: components["schemas"]["DeviceReport"][];
            model: null | string;
            volumes: components["schemas"]["VolumeReport"][];
            services: {
                [key: string]: components["schemas"]["ServiceHealth"];
            };
            faults: string[];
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
        VolumeReport: {
            id: string;
            /** Format: int64 */
            used_bytes: number;
            /** Format: int64 */
            limit_bytes: number;
            /** Format: int64 */
            disk_bytes: number;
            /** Format: int64 */
            free_bytes: number;
            /** Format: int64 */
            bytes_per_day: number;
            /** Format: double */
            days_left: null | number;
            /** Format: int64 */
            settled_bytes: null | number;
            early_guess: boolean;
            /** Format: double */
            days_held: null | number;
            /** Format: double */
            oldest: null | number;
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
