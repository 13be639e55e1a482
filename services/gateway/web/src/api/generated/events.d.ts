// Written by `npm run api`.
export interface paths {
    "/api/events/{id}": {
        parameters: {
        };
        /** One event. */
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
                        "application/json": components["schemas"]["EventItem"];
                    };
                };
            };
        };
        /** Deletes an event and its pictures. Its footage stays. */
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
        EventData: {
            type: string;
            /** Format: double */
            score: number;
            /** Format: double */
            top_score: number;
            box: null | number[];
            region: null | number[];
            attributes: string[];
            max_severity: null | string;
            /** Format: double */
            sub_label_score?: null | number;
            description?: null | string;
            path_data?: null | unknown[][];
        };
        EventItem: {
            id: string;
            camera: string;
            label: string;
            sub_label: null | string;
            zones: string[];
            /** Format: double */
            start_time: number;
            /** Format: double */
            end_time: null | number;
            has_clip: boolean;
            has_snapshot: boolean;
            retain_indefinitely: boolean;
            plus_id: null | string;
            false_positive: boolean;
            /** Format: double */
            top_score: null | number;
            box: null | number[];
            data: components["schemas"]["EventData"];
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
