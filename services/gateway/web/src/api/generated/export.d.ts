// Written by `npm run api`.
export interface paths {
    "/api/export/{camera}/start/{start}/end/{end}": {
        parameters: {
        };
        /** Starts to save footage as a file of its own. */
        post: {
            parameters: {
                path: {
                    camera: string;
                    start: string;
                    end: string;
                };
            };
            requestBody?: {
                content: {
                    "application/json": components["schemas"]["ExportBody"];
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["ExportBegun"];
                    };
                };
            };
        };
    };
    "/api/export/{id}": {
        parameters: {
        };
        /** Deletes an export. */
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
    "/api/export/{id}/rename": {
        parameters: {
        };
        /** Renames an export. */
        patch: {
            parameters: {
                path: {
                    id: string;
                };
            };
            requestBody?: {
                content: {
                    "application/json": components["schemas"]["ExportBody"];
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
        ExportBegun: {
            success: boolean;
            message: string;
            export_id: string;
        };
        ExportBody: {
            name?: null | string;
            playback?: null | string;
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
