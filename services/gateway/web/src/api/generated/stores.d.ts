// Written by `npm run api`.
export interface paths {
    "/api/stores": {
        parameters: {
        };
        /** The stores. */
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
                        "application/json": components["schemas"]["Shop"][];
                    };
                };
            };
        };
        /** Adds a store. */
        post: {
            parameters: {
            };
            requestBody: {
                content: {
                    "application/json": components["schemas"]["Shop"];
                    "*/*": components["schemas"]["Shop"];
                };
            };
            responses: {
                /** @description Created */
                201: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["Shop"];
                    };
                };
            };
        };
    };
    "/api/stores/{id}": {
        parameters: {
        };
        /** One store. */
        get: {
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
                        "application/json": components["schemas"]["Shop"];
                    };
                };
            };
        };
        /** Replaces a store, or adds it under this id. */
        put: {
            parameters: {
                path: {
                    id: string;
                };
            };
            requestBody: {
                content: {
                    "application/json": components["schemas"]["Shop"];
                    "*/*": components["schemas"]["Shop"];
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["Shop"];
                    };
                };
            };
        };
        /** Deletes a store, and ends its keys and links. */
        delete: {
            parameters: {
                path: {
                    id: string;
                };
            };
            responses: {
                /** @description No Content */
                204: {
                    headers: {
                        [name: string]: unknown;
                    };
                };
            };
        };
    };
    "/api/stores/{id}/audit": {
        parameters: {
        };
        /** A page of a store's audit log, newest first. */
        get: {
            parameters: {
                query?: {
                    action?: string;
                    caller?: string;
                    tokenId?: string;
                    cameraName?: string;
                    receiptId?: string;
                    reasonCode?: string;
                    userId?: string;
                    sha256?: string;
                    q?: string;
                    fromUtc?: string;
                    toUtc?: string;
                    before?: string;
                    limit?: string;
                };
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
                        "application/json": components["schemas"]["AuditRow"][];
                    };
                };
            };
        };
    };
    "/api/stores/{id}/audit.csv": {
        parameters: {
        };
        /** All rows of a store's audit log that match, as CSV. */
        get: {
            parameters: {
                query?: {
                    action?: string;
                    caller?: string;
                    tokenId?: string;
                    cameraName?: string;
                    receiptId?: string;
                    reasonCode?: string;
                    userId?: string;
                    sha256?: string;
                    q?: string;
                    fromUtc?: string;
                    toUtc?: string;
                    before?: string;
                };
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
                        "text/csv": string;
                    };
                };
            };
        };
    };
    "/api/stores/{id}/keys": {
        parameters: {
        };
        /** A store's keys, without their secrets. */
        get: {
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
                        "application/json": components["schemas"]["StoreKey"][];
                    };
                };
            };
        };
        /** Makes a key, and shows it this once. */
        post: {
            parameters: {
                path: {
                    id: string;
                };
            };
            requestBody: {
                content: {
                    "application/json": components["schemas"]["NewKey"];
                    "*/*": components["schemas"]["NewKey"];
                };
            };
            responses: {
                /** @description Created */
                201: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["KeyMade"];
                    };
                };
            };
        };
    };
    "/api/stores/{id}/keys/{prefix}": {
        parameters: {
        };
        /** Revokes a key, and the links made with it. */
        delete: {
            parameters: {
                path: {
                    id: string;
                    prefix: string;
                };
            };
            responses: {
                /** @description No Content */
                204: {
                    headers: {
                        [name: string]: unknown;
                    };
                };
            };
        };
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        AuditRow: {
            id: string;
            /** Format: date-time */
            atUtc: string;
            action: string;
            caller: string;
            address: string;
            tokenId: null | string;
            cameraName: null | string;
            /** Format: date-time */
            fromUtc: null | string;
            /** Format: date-time */
            toUtc: null | string;
            receiptId: null | string;
            reasonCode: null | string;
            userId: null | string;
            userName: null | string;
            detail: null | string;
            sha256: null | string;
            /** Format: int64 */
            sizeBytes: null | number;
        };
        KeyMade: {
            key: string;
            keyPrefix: string;
            /** Format: uuid */
            storeId: string;
            name: string;
            scopes: string;
            /** Format: date-time */
            createdAt: string;
        };
        NewKey: {
            name: null | string;
            scopes?: null | string;
        };
        RemoteEgret: {
            url: string;
            key: null | string;
        };
        Shop: {
            /** Format: uuid */
            id?: string;
            name?: string;
            cameras?: null | components["schemas"]["ShopCamera"][];
            remote?: null | components["schemas"]["RemoteEgret"];
        };
        ShopCamera: {
            name: string;
            /** Format: int32 */
            cameraNumber?: null | number;
            displayName?: null | string;
            zone?: null | string;
            manufacturer?: null | string;
            model?: null | string;
        };
        StoreKey: {
            keyPrefix: string;
            /** Format: uuid */
            storeId: string;
            name: string;
            scopes: string;
            /** Format: date-time */
            createdAt: string;
            /** Format: date-time */
            revokedAt: null | string;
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
