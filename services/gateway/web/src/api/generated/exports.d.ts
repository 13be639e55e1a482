// Written by `npm run api`.
export interface paths {
    "/api/exports": {
        parameters: {
        };
        /** The exports, newest footage first. */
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
                        "application/json": components["schemas"]["ExportJson"][];
                    };
                };
            };
        };
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        ExportJson: {
            id: string;
            camera: string;
            name: string;
            /** Format: double */
            date: number;
            /** Format: double */
            end_time: number;
            video_path: string;
            thumb_path: string;
            in_progress: boolean;
            /** Format: int64 */
            size_bytes: number;
            error: null | string;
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
