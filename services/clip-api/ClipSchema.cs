using Egret.Store;

namespace Egret.ClipApi;

internal static class ClipSchema
{
    public static Schema Schema { get; } = new("clips",
    [
        """
        CREATE TABLE clip_secrets (name TEXT PRIMARY KEY, secret BYTEA NOT NULL);
        CREATE TABLE clip_locks (name TEXT PRIMARY KEY);
        CREATE TABLE clip_stores (id TEXT PRIMARY KEY, body TEXT NOT NULL);

        CREATE TABLE clip_keys (
            prefix TEXT PRIMARY KEY,
            store TEXT NOT NULL REFERENCES clip_stores ON DELETE CASCADE,
            name TEXT NOT NULL, scopes TEXT NOT NULL, hash TEXT NOT NULL, created_us BIGINT NOT NULL, revoked_us BIGINT);

        CREATE TABLE clip_requests (id TEXT PRIMARY KEY, address TEXT NOT NULL, at_us BIGINT NOT NULL);
        CREATE INDEX clip_requests_by_address ON clip_requests (address, at_us);

        CREATE TABLE clip_tokens (
            id TEXT PRIMARY KEY, store TEXT NOT NULL, caller TEXT NOT NULL, idempotency_key TEXT,
            issued_us BIGINT NOT NULL, expires_us BIGINT NOT NULL, body TEXT NOT NULL,
            prepared BIGINT NOT NULL, remote_token TEXT);
        CREATE INDEX clip_tokens_by_store ON clip_tokens (store, expires_us);
        CREATE INDEX clip_tokens_by_expiry ON clip_tokens (expires_us);
        CREATE INDEX clip_tokens_by_key ON clip_tokens (idempotency_key) WHERE idempotency_key IS NOT NULL;

        CREATE TABLE clip_audit (
            id TEXT PRIMARY KEY, store TEXT NOT NULL, at_us BIGINT NOT NULL, aged_from_us BIGINT NOT NULL,
            action TEXT NOT NULL, caller TEXT NOT NULL, address TEXT NOT NULL, token_id TEXT, camera TEXT,
            from_us BIGINT, to_us BIGINT, receipt_id TEXT, reason_code TEXT, user_id TEXT, user_name TEXT,
            detail TEXT, sha256 TEXT, size_bytes BIGINT);
        CREATE INDEX clip_audit_by_store ON clip_audit (store, at_us, id);
        CREATE INDEX clip_audit_by_receipt ON clip_audit (receipt_id, at_us);
        CREATE INDEX clip_audit_by_age ON clip_audit (aged_from_us);
        """,
        // Until now only the audit log said who made a key.
        """
        ALTER TABLE clip_keys ADD COLUMN made_with TEXT;
        ALTER TABLE clip_keys ADD COLUMN expires_us BIGINT;
        UPDATE clip_keys SET made_with = made.caller
        FROM (SELECT detail, caller FROM clip_audit WHERE action = 'key_created') made WHERE made.detail = clip_keys.prefix;

        ALTER TABLE clip_tokens ADD COLUMN made_with TEXT;
        ALTER TABLE clip_tokens ADD COLUMN revoked BIGINT NOT NULL DEFAULT 0;
        UPDATE clip_tokens SET made_with = caller;

        CREATE TABLE clip_picture_passes (id TEXT PRIMARY KEY, made_with TEXT NOT NULL UNIQUE);
        """,
    ]);
}
