// Written by `npm run api`.
export interface paths {
    "/api/review": {
        parameters: {
        };
        /** Incidents, newest first. */
        get: {
            parameters: {
                query?: {
                    /** @description Names with commas between them, or all. */
                    cameras?: string;
                    /** @description Names with commas between them, or all. */
                    labels?: string;
                    /** @description Names with commas between them, or all. */
                    zones?: string;
                    /** @description Seconds since 1970. */
                    after?: number;
                    /** @description Started before this, in seconds since 1970. */
                    before?: number;
                    /** @description Whether it is still open. 0 or 1. */
                    in_progress?: number;
                    /** @description date_desc or date_asc; for events also score_desc or score_asc. */
                    sort?: string;
                    /** @description Up to 10000. */
                    limit?: number;
                    /** @description How many matches are passed over. */
                    offset?: number;
                    /** @description Seconds since 1970. */
                    started_after?: number;
                    /** @description alert or detection. */
                    severity?: string;
                    /** @description Seen. 0 or 1. */
                    reviewed?: number;
                    /** @description Whether any of its events is kept. 0 or 1. */
                    kept?: number;
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["ReviewItem"][];
                    };
                };
            };
        };
    };
    "/api/review/event/{id}": {
        parameters: {
        };
        /** The first incident in which an event took part. */
        get: {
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
                        "application/json": components["schemas"]["ReviewItem"];
                    };
                };
            };
        };
    };
    "/api/review/{id}": {
        parameters: {
        };
        /** One incident. */
        get: {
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
                        "application/json": components["schemas"]["ReviewItem"];
                    };
                };
            };
        };
        /** Deletes an incident with its events. The footage stays. */
        delete: {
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
    "/api/review/{id}/retain": {
        parameters: {
        };
        /** Keeps the incident's events and their footage for good. */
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
        /** Lets them expire again. */
        delete: {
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
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        Done: {
            message: string;
            success?: boolean;
        };
        ReviewData: {
            detections: string[];
            objects: string[];
            sub_labels: string[];
            zones: string[];
            audio: string[];
        };
        ReviewItem: {
            id: string;
            camera: string;
            /** Format: double */
            start_time: number;
            /** Format: double */
            end_time: null | number;
            severity: null | string;
            thumb_path: null | string;
            has_been_reviewed: boolean;
            data: components["schemas"]["ReviewData"];
            kept?: null | boolean;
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
