using System.Data.Common;
using Dapper;
using Egret.Store;

namespace Egret.Gateway.SignIn;

/// <summary>Ends what was made with a credential: API tokens, what was made with those in turn, and keys and links.</summary>
internal sealed class Revoker(IEnumerable<IDerivedCredentials> others)
{
    public static string IdOfUser(string name) => $"user:{name}";

    public static string IdOfToken(string id) => $"token:{id}";

    /// <returns>The name of each token and key that has ended.</returns>
    public async Task<Revoked> EndMadeWithAsync(DbTransaction transaction, string credentialId)
    {
        var db = transaction.Connection!;
        var tokens = (await db.QueryAsync<(string Id, string Name)>(
            """
            WITH RECURSIVE made (id, name) AS (
                SELECT id, name FROM api_tokens WHERE made_with = @credentialId
                UNION SELECT later.id, later.name FROM api_tokens later JOIN made ON later.made_with = 'token:' || made.id)
            SELECT id, name FROM made
            """,
            new { credentialId },
            transaction)).ToList();
        await db.ExecuteAsync("DELETE FROM api_tokens WHERE id = @Id", tokens.Select(token => new { token.Id }), transaction);
        var names = tokens.ConvertAll(token => token.Name);
        foreach (var other in others)
            names.AddRange(await other.EndAsync(transaction, [credentialId, .. tokens.Select(token => IdOfToken(token.Id))]));
        return new(names);
    }
}

/// <summary>The API tokens and clip keys that a change has ended.</summary>
public sealed record Revoked(IReadOnlyList<string> Names)
{
    private const int MostNamed = 10;

    public static Revoked Nothing { get; } = new([]);

    /// <summary>The sentence that tells of the change, and then one that names them, if there are any.</summary>
    public string After(string change) => Names.Count == 0
        ? change
        : $"{change} These tokens and keys are revoked with it: {string.Join(", ", Names.Take(MostNamed))}" +
            (Names.Count > MostNamed ? $" and {Names.Count - MostNamed} more." : ".");
}
