using System.Text.Json;
using Egret.ClipApi.Http;
using Egret.Store;

namespace Egret.ClipApi.Stores;

public sealed class StoreRepository(Database database)
{
    public async Task<List<Shop>> ListAsync(CancellationToken ct) =>
        (await database.QueryAsync<string>("SELECT body FROM clip_stores", null, ct)).Select(Parse)
            .DefaultIfEmpty(Shop.Default).OrderBy(shop => shop.Name, StringComparer.OrdinalIgnoreCase).ToList();

    public async Task<Shop?> FindAsync(Guid id, CancellationToken ct) =>
        await database.FindAsync<string>("SELECT body FROM clip_stores WHERE id = @id", new { id = $"{id}" }, ct)
            is { } body
            ? Parse(body)
            : id == Shop.Default.Id ? (await ListAsync(ct)).Find(shop => shop.Id == id) : null;

    /// <summary>Adds or replaces it. A remote's key that is left out stays as it was, if the URL does.</summary>
    public async Task<Shop> SaveAsync(Shop shop, CancellationToken ct)
    {
        if (shop.Remote is { Key: null } remote
            && await FindAsync(shop.Id, ct) is { Remote: { } earlier }
            && earlier.Url == remote.Url)
        {
            shop = shop with { Remote = earlier };
        }

        shop.Check();
        await database.ExecuteAsync(
            "INSERT INTO clip_stores VALUES (@Id, @Body) ON CONFLICT (id) DO UPDATE SET body = excluded.body", RowOf(shop), ct);
        return shop;
    }

    /// <summary>Its keys and links end with it. Its audit log stays.</summary>
    public async Task<bool> DeleteAsync(Guid id, CancellationToken ct) =>
        await database.ExecuteAsync("DELETE FROM clip_stores WHERE id = @id", new { id = $"{id}" }, ct) > 0;

    internal static object RowOf(Shop shop) => new { Id = $"{shop.Id}", Body = JsonSerializer.Serialize(shop, ClipJson.Options) };

    private static Shop Parse(string body) => JsonSerializer.Deserialize<Shop>(body, ClipJson.Options)!;
}
