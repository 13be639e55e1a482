using System.Security.Cryptography;
using Dapper;
using Egret.ClipApi.Audit;
using Egret.Store;

namespace Egret.ClipApi.Tokens;

/// <summary>
/// The signed links to cameras' pictures have no rows. Each names its maker's pass, which is deleted with their credential.
/// </summary>
internal sealed class PictureLinkGrants(Database database)
{
    public Task<string> OfAsync(Actor maker, CancellationToken ct) => database.WriteAsync(
        (db, transaction) => db.QuerySingleAsync<string>(
            """
            INSERT INTO clip_picture_passes VALUES (@id, @MadeWith)
            ON CONFLICT (made_with) DO UPDATE SET made_with = excluded.made_with RETURNING id
            """,
            new { id = RandomNumberGenerator.GetHexString(16, lowercase: true), maker.MadeWith },
            transaction),
        ct);

    public async Task<bool> IsInForceAsync(string id, CancellationToken ct) =>
        await database.FindAsync<long>("SELECT COUNT(*) FROM clip_picture_passes WHERE id = @id", new { id }, ct) > 0;
}
