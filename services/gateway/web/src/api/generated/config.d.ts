// Written by `npm run api`.
export interface paths {
    "/api/config/file": {
        parameters: {
        };
        /** The file's text, values and problems, and whether it can be saved. */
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
                        "application/json": components["schemas"]["EditableFile"];
                    };
                };
            };
        };
    };
    "/api/config/probe": {
        parameters: {
        };
        /** Connects once to a camera's URL, and gives its picture. 409 gives the cause of a failure. */
        post: {
            parameters: {
            };
            requestBody?: {
                content: {
                    "application/json": components["schemas"]["ProbeBody"];
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["ProbedStream"];
                    };
                };
            };
        };
    };
    "/api/config/set": {
        parameters: {
        };
        /** Changes keys, saves the file and applies it. */
        put: {
            parameters: {
            };
            requestBody?: {
                content: {
                    "application/json": components["schemas"]["SetRequest"];
                };
            };
            responses: {
                /** @description OK */
                200: {
                    headers: {
                        [name: string]: unknown;
                    };
                    content: {
                        "application/json": components["schemas"]["EditOutcome"];
                    };
                };
            };
        };
    };
    "/api/config/status": {
        parameters: {
        };
        /** The problems of the config file as last read. */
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
                        "application/json": components["schemas"]["ConfigReport"];
                    };
                };
            };
        };
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        ConfigReport: {
            errors: string[];
            warnings: string[];
            need_restart: string[];
            /** Format: double */
            applied_at: number;
            valid?: boolean;
        };
        EditOutcome: {
            success: boolean;
            message: string;
            revision: string;
            problems: components["schemas"]["FileProblem"][];
            diff: null | string;
            diff_hides_secrets: boolean;
            need_restart: string[];
            deletions: components["schemas"]["HeldDeletionJson"][];
        };
        EditableFile: {
            name: string;
            revision: string;
            syntax: string;
            read_only: null | string;
            text: string;
            values: null | components["schemas"]["JsonNode"];
            problems: components["schemas"]["FileProblem"][];
        };
        FileProblem: {
            severity: string;
            file: string;
            /** Format: int32 */
            line: number;
            key: string;
            message: string;
        };
        HeldDeletionJson: {
            id: string;
            message: string;
            /** Format: int64 */
            size_bytes: number;
            /** Format: int64 */
            count: number;
            /** Format: int64 */
            remaining_seconds: null | number;
        };
        JsonNode: unknown;
        ProbeBody: {
            url?: null | string;
        };
        ProbedStream: {
            codec: string;
            /** Format: int32 */
            width: number;
            /** Format: int32 */
            height: number;
            audio: boolean;
            jpeg: string;
        };
        SetRequest: {
            changes?: null | {
                path: string[];
                value: unknown;
            }[];
            config_data?: Record<string, unknown>;
            revision?: null | string;
            dry_run?: null | boolean;
            deletions?: null | boolean;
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
