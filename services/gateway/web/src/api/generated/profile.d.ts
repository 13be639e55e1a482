// Written by `npm run api`.
export interface paths {
    "/api/profile": {
        parameters: {
        };
        /** Who is signed in, and what they may see. */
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
                        "application/json": components["schemas"]["Profile"];
                    };
                };
            };
        };
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        Profile: {
            username: string;
            role: string;
            admin: boolean;
            allowed_cameras: string[];
            can_change_password: boolean;
            logout_url: null | string;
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
