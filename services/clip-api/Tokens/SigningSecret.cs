using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Dapper;
using Egret.Platform;
using Egret.Store;

namespace Egret.ClipApi.Tokens;

/// <summary>Keeps the installation's signing secret, which the first replica to need it makes.</summary>
internal sealed class SigningSecret(Database database)
{
    private TokenSigner? signer;

    public async ValueTask<TokenSigner> SignerAsync(CancellationToken ct) => signer ??= new(await database.WriteAsync(
        (db, transaction) => db.QuerySingleAsync<byte[]>(
            """
            INSERT INTO clip_secrets VALUES ('links', @secret) ON CONFLICT (name) DO UPDATE SET name = excluded.name
            RETURNING secret
            """,
            new { secret = RandomNumberGenerator.GetBytes(32) },
            transaction),
        ct));
}

/// <summary>
/// A token is its row's id and a signature of that. So a repeated call can be given the same token, while the id, which the
/// audit log shows, opens nothing.
/// </summary>
internal sealed class TokenSigner(byte[] secret)
{
    public const int IdLength = 24;

    /// <param name="facts">The first says what the signature is for.</param>
    public string Sign(params string[] facts) => Base64Url.EncodeToString(
        HMACSHA256
            .HashData(secret, Encoding.UTF8.GetBytes(string.Concat(facts.Select(fact => $"{fact.Length}:{fact}"))))
            .AsSpan(0, 24));

    public bool Verifies(string signature, params string[] facts) => ConstantTime.AreEqual(signature, Sign(facts));

    /// <param name="kind"><c>ct</c> for a viewer's token, <c>px</c> for the one by which the transcode proxy reads.</param>
    public string TokenFor(string kind, string id) => $"{kind}_{id}{Sign(kind, id)}";

    public string? IdIn(string kind, string token) => token.Length > 3 + IdLength && token.Substring(3, IdLength) is var id
        && token.StartsWith($"{kind}_", StringComparison.Ordinal) && Verifies(token[(3 + IdLength)..], kind, id)
            ? id
            : null;
}
