// Written by `npm run api`.
export interface paths {
    "/api/{camera}/recordings/gaps": {
        parameters: {
        };
        /** Where footage is missing, and why. */
        get: {
            parameters: {
                query?: {
                    /** @description Seconds since 1970. */
                    after?: number;
                    /** @description The default is now. */
                    before?: number;
                };
                path: {
                    camera: string;
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["GapJson"][];
                    };
                };
            };
        };
    };
    "/api/{camera}/recordings/timeline": {
        parameters: {
        };
        /** Footage, motion, incidents and gaps. */
        get: {
            parameters: {
                query?: {
                    /** @description Seconds since 1970. */
                    after?: number;
                    /** @description The default is now. */
                    before?: number;
                    /** @description Seconds for each count of motion. */
                    step?: number;
                };
                path: {
                    camera: string;
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["Timeline"];
                    };
                };
            };
        };
    };
    "/api/{camera}/recordings/{time}/snapshot.{format}": {
        parameters: {
        };
        /** A recorded frame, as jpg or png. */
        get: {
            parameters: {
                query?: {
                    /** @description Pixels. */
                    height?: number;
                    /** @description Up to 100. */
                    quality?: number;
                    /** @description Whether the keyframe before the time will do. 0 or 1. */
                    keyframe?: number;
                };
                path: {
                    camera: string;
                    time: string;
                    format: string;
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "image/jpeg": unknown;
                        "image/png": unknown;
                    };
                };
            };
        };
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        GapJson: {
            /** Format: double */
            start_time: number;
            /** Format: double */
            end_time: null | number;
            cause: string;
            reason: string;
        };
        Stretch: {
            /** Format: double */
            start_time: number;
            /** Format: double */
            end_time: number;
        };
        Timeline: {
            /** Format: double */
            start_time: number;
            /** Format: int32 */
            step: number;
            motion: number[];
            recorded: components["schemas"]["Stretch"][];
            gaps: components["schemas"]["GapJson"][];
            unavailable: components["schemas"]["UnavailableJson"][];
            incidents: components["schemas"]["TimelineIncident"][];
        };
        TimelineIncident: {
            id: string;
            /** Format: double */
            start_time: number;
            /** Format: double */
            end_time: null | number;
            severity: null | string;
            objects: string[];
        };
        UnavailableJson: {
            /** Format: double */
            start_time: number;
            /** Format: double */
            end_time: number;
            recorder: string;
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
