// Written by `npm run api`.
export interface paths {
    "/api/camera/{camera}/set/{name}": {
        parameters: {
        };
        /** Moves one of a camera's switches. */
        put: {
            parameters: {
                path: {
                    camera: string;
                    name: string;
                };
            };
            requestBody?: {
                content: {
                    "application/json": components["schemas"]["SwitchBody"];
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
        SwitchBody: {
            value?: unknown;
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
