// Written by `npm run api`.
export interface paths {
    "/api/users": {
        parameters: {
        };
        /** The users. */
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
                        "application/json": components["schemas"]["User"][];
                    };
                };
            };
        };
        /** Adds a user. */
        post: {
            parameters: {
            };
            requestBody?: {
                content: {
                    "application/json": components["schemas"]["NewUser"];
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["User"];
                    };
                };
            };
        };
    };
    "/api/users/{username}": {
        parameters: {
        };
        /** Removes a user, with their tokens, keys and links. */
        delete: {
            parameters: {
                path: {
                    username: string;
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
    "/api/users/{username}/password": {
        parameters: {
        };
        /** Sets a password, and ends that user's other sessions, tokens, keys and links. */
        put: {
            parameters: {
                path: {
                    username: string;
                };
            };
            requestBody?: {
                content: {
                    "application/json": components["schemas"]["NewPassword"];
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
    "/api/users/{username}/role": {
        parameters: {
        };
        /** Replaces a user's role and cameras. */
        put: {
            parameters: {
                path: {
                    username: string;
                };
            };
            requestBody?: {
                content: {
                    "application/json": components["schemas"]["NewRights"];
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["User"];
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
        NewPassword: {
            old_password?: null | string;
            password?: null | string;
            keep_tokens?: null | boolean;
        };
        NewRights: {
            role?: null | string;
            cameras?: null | string[];
        };
        NewUser: {
            username?: null | string;
            password?: null | string;
            role?: null | string;
            cameras?: null | string[];
        };
        User: {
            username: string;
            role: string;
            cameras: null | string[];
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
