// Written by `npm run api`.
export interface paths {
    "/api/onvif/discover": {
        parameters: {
        };
        /** Searches the network for cameras. */
        post: {
            parameters: {
                query?: {
                    /** @description How long to listen, up to 30. The default is 3. */
                    seconds?: number;
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["FoundCamera"][];
                    };
                };
            };
        };
    };
    "/api/onvif/streams": {
        parameters: {
        };
        /** A camera's streams. 502 gives the cause of a failure. */
        post: {
            parameters: {
            };
            requestBody?: {
                content: {
                    "application/json": components["schemas"]["OnvifLogin"];
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["OnvifCamera"];
                    };
                };
            };
        };
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        FoundCamera: {
            address: string;
            host: string;
            name: string;
            model: string;
        };
        OnvifCamera: {
            maker: string;
            model: string;
            streams: components["schemas"]["OnvifStream"][];
        };
        OnvifLogin: {
            address?: null | string;
            user?: null | string;
            password?: null | string;
        };
        OnvifStream: {
            name: string;
            source: string;
            codec: string;
            /** Format: int32 */
            width: number;
            /** Format: int32 */
            height: number;
            url: string;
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
