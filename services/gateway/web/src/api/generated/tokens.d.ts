// Written by `npm run api`.
export interface paths {
    "/api/tokens": {
        parameters: {
        };
        /** The API tokens, without their secrets. */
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
                        "application/json": components["schemas"]["TokenJson"][];
                    };
                };
            };
        };
        /** Makes an API token, and shows it this once. */
        post: {
            parameters: {
            };
            requestBody?: {
                content: {
                    "application/json": components["schemas"]["NewToken"];
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["TokenMade"];
                    };
                };
            };
        };
    };
    "/api/tokens/{id}": {
        parameters: {
        };
        /** Revokes an API token, and the tokens, keys and links made with it. */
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
        NewToken: {
            name?: null | string;
            role?: null | string;
            cameras?: null | string[];
            /** Format: double */
            days?: null | number;
        };
        TokenJson: {
            id: string;
            name: string;
            role: string;
            cameras: null | string[];
            created_by: string;
            /** Format: double */
            created: number;
            /** Format: double */
            expires: null | number;
            /** Format: double */
            last_used: null | number;
        };
        TokenMade: {
            id: string;
            token: string;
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
