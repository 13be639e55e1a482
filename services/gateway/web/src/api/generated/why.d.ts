// Written by `npm run api`.
export interface paths {
    "/api/{camera}/why": {
        parameters: {
        };
        /** What was seen, and the rule that held each thing back. */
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
                        "application/json": components["schemas"]["Account"];
                    };
                };
            };
        };
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        Account: {
            analysed: number[];
            motion: components["schemas"]["MotionPatch"][];
            objects: components["schemas"]["JudgedObject"][];
        };
        JudgedObject: {
            /** Format: double */
            time: number;
            label: string;
            /** Format: double */
            score: number;
            box: number[];
            verdict: string;
            setting: null | string;
            /** Format: double */
            measured: null | number;
            /** Format: double */
            limit: null | number;
            zones: string[];
            event_id: null | string;
        };
        MotionPatch: {
            /** Format: double */
            time: number;
            box: number[];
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
