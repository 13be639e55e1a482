// Written by `npm run api`.
export interface paths {
    "/api/nodes": {
        parameters: {
        };
        /** How the hub is, and each node with its views and its newest events. */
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
                        "application/json": components["schemas"]["HubState"];
                    };
                };
            };
        };
    };
    "/api/nodes/{node}": {
        parameters: {
        };
        /** Forgets a node, its history and its cameras, until it sends again. */
        delete: {
            parameters: {
                path: {
                    node: string;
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
    "/api/nodes/{node}/events": {
        parameters: {
        };
        /** A node's events, newest first. */
        get: {
            parameters: {
                query?: {
                    /** @description Seconds since 1970. */
                    after?: number;
                    /** @description Seconds since 1970. */
                    before?: number;
                    /** @description Whether the sensors' readings are among them. They are, unless told. 0 or 1. */
                    readings?: number;
                    /** @description Up to 10000. The default is 100. */
                    limit?: number;
                };
                path: {
                    node: string;
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["NodeEventItem"][];
                    };
                };
            };
        };
    };
    "/api/nodes/{node}/readings": {
        parameters: {
        };
        /** The readings of each of a node's sensors, oldest first. The default is the last day. */
        get: {
            parameters: {
                query?: {
                    /** @description Seconds since 1970. */
                    after?: number;
                    /** @description Seconds since 1970. */
                    before?: number;
                    /** @description Readings are merged to at most so many, up to 5000. The default is 500. */
                    points?: number;
                };
                path: {
                    node: string;
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["NodeSeries"][];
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
        HubNode: {
            id: string;
            name: string;
            /** Format: double */
            last_heard: null | number;
            silent: boolean;
            views: components["schemas"]["HubNodeView"][];
            latest: components["schemas"]["NodeEventItem"][];
        };
        HubNodeView: {
            id: string;
            name: string;
            camera: null | string;
            /** Format: double */
            last_picture: null | number;
        };
        HubState: {
            enabled: boolean;
            addresses: string[];
            faults: string[];
            nodes: components["schemas"]["HubNode"][];
        };
        NodeEventItem: {
            node: string;
            /** Format: double */
            time: number;
            view: null | string;
            type: string;
            text: string;
            series: null | string;
            /** Format: double */
            value: null | number;
            unit: null | string;
        };
        NodeReading: {
            /** Format: double */
            time: number;
            /** Format: double */
            value: number;
            /** Format: double */
            min: number;
            /** Format: double */
            max: number;
        };
        NodeSeries: {
            series: string;
            readings: components["schemas"]["NodeReading"][];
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
