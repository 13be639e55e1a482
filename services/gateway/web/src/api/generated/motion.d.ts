// Written by `npm run api`.
export interface paths {
    "/api/{camera}/motion": {
        parameters: {
        };
        /** When something moved in a part of the picture. */
        get: {
            parameters: {
                query?: {
                    /** @description Seconds since 1970. */
                    after?: number;
                    /** @description The default is now. */
                    before?: number;
                    /** @description left,top,width,height in fractions. The default is the whole picture. */
                    box?: string;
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
                        "application/json": components["schemas"]["MotionSpan"][];
                    };
                };
            };
        };
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        MotionSpan: {
            /** Format: double */
            start_time: number;
            /** Format: double */
            end_time: number;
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
