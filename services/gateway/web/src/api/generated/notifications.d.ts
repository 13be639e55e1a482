// Written by `npm run api`.
export interface paths {
    "/api/notifications": {
        parameters: {
        };
        /** Whether alerts are armed, and how each channel and the broker are. */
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
                        "application/json": components["schemas"]["NotificationState"];
                    };
                };
            };
        };
    };
    "/api/notifications/armed": {
        parameters: {
        };
        /** Arms or disarms all alerts. */
        put: {
            parameters: {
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
    "/api/notifications/browser": {
        parameters: {
        };
        /** Offers a browser's address and time zone, for a config that has no base_url or timezone. */
        put: {
            parameters: {
            };
            requestBody?: {
                content: {
                    "application/json": components["schemas"]["BrowserBody"];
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
    "/api/notifications/channels/{name}/test": {
        parameters: {
        };
        /** Sends a test at once. 502 gives the cause of a failure. */
        post: {
            parameters: {
                path: {
                    name: string;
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
    "/api/notifications/messages": {
        parameters: {
        };
        /** The last week's messages, newest first. */
        get: {
            parameters: {
                query?: {
                    /** @description Up to 1000. */
                    limit?: number;
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["MessageState"][];
                    };
                };
            };
        };
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        BrokerState: {
            connected: boolean;
            error: null | string;
        };
        BrowserBody: {
            url?: null | string;
            timezone?: null | string;
        };
        ChannelState: {
            name: string;
            kind: string;
            /** Format: int64 */
            waiting: number;
            error: null | string;
        };
        Done: {
            message: string;
            success?: boolean;
        };
        MessageState: {
            id: string;
            channel: string;
            rule: string;
            type: string;
            camera: null | string;
            event_id: null | string;
            /** Format: double */
            time: number;
            state: string;
            /** Format: int64 */
            attempts: number;
            error: null | string;
        };
        NotificationState: {
            armed: boolean;
            channels: components["schemas"]["ChannelState"][];
            mqtt: null | components["schemas"]["BrokerState"];
            base_url: string;
            timezone: string;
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
