using Egret.ClipApi.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.ClipApi.Stores;

/// <summary>How an admin manages stores and their keys.</summary>
internal static class StoreEndpoints
{
    private const int LargestStoreBytes = 1 << 20;

    public static void MapStores(this IEndpointRouteBuilder routes)
    {
        const int Created = StatusCodes.Status201Created, NoContent = StatusCodes.Status204NoContent;
        routes.MapGet("", ListAsync).WithSummary("The stores.").Produces<Shop[]>();
        routes.MapPost("", AddAsync).WithSummary("Adds a store.").Takes<Shop>().Produces<Shop>(Created);
        routes.MapGet("/{id:guid}", GetAsync).WithSummary("One store.").Produces<Shop>();
        routes.MapPut("/{id:guid}", PutAsync).WithSummary("Replaces a store, or adds it under this id.")
            .Takes<Shop>().Produces<Shop>();
        routes.MapDelete("/{id:guid}", DeleteAsync).WithSummary("Deletes a store, and ends its keys and links.")
            .Produces(NoContent);
        routes.MapGet("/{id:guid}/keys", ListKeysAsync).WithSummary("A store's keys, without their secrets.")
            .Produces<StoreKey[]>();
        routes.MapPost("/{id:guid}/keys", CreateKeyAsync).WithSummary("Makes a key, and shows it this once.")
            .Takes<NewKey>().Produces<KeyMade>(Created);
        routes.MapDelete("/{id:guid}/keys/{prefix}", RevokeKeyAsync).WithSummary("Revokes a key, and the links made with it.")
            .Produces(NoContent);
    }

    private static async Task<IResult> ListAsync(StoreRepository stores, CancellationToken ct) =>
        ClipJson.Reply((await stores.ListAsync(ct)).Select(shop => shop.WithoutSecret()));

    private static async Task<IResult> GetAsync(Guid id, StoreRepository stores, CancellationToken ct) =>
        ClipJson.Reply((await FindAsync(id, stores, ct)).WithoutSecret());

    private static async Task<IResult> AddAsync(HttpRequest request, StoreRepository stores, CancellationToken ct)
    {
        var shop = await ClipJson.ReadAsync<Shop>(request, LargestStoreBytes);
        if (await stores.FindAsync(shop.Id, ct) is not null)
            throw new ClipRefusalException(409, "store_exists", "A store has this id. Change it with PUT.");
        shop = await stores.SaveAsync(shop.Id == Guid.Empty ? shop with { Id = Guid.NewGuid() } : shop, ct);
        return ClipJson.Reply(shop.WithoutSecret(), StatusCodes.Status201Created);
    }

    private static async Task<IResult> PutAsync(Guid id, HttpRequest request, StoreRepository stores, CancellationToken ct)
    {
        var shop = await ClipJson.ReadAsync<Shop>(request, LargestStoreBytes);
        return ClipJson.Reply((await stores.SaveAsync(shop with { Id = id }, ct)).WithoutSecret());
    }

    private static async Task<IResult> DeleteAsync(Guid id, StoreRepository stores, CancellationToken ct) =>
        await stores.DeleteAsync(id, ct) ? TypedResults.NoContent() : throw ClipRefusal.NotFound("store_not_found");

    private static async Task<IResult> ListKeysAsync(
        Guid id, StoreRepository stores, StoreKeyRepository keys, CancellationToken ct) =>
        ClipJson.Reply(await keys.ListAsync((await FindAsync(id, stores, ct)).Id, ct));

    private static async Task<IResult> CreateKeyAsync(
        Guid id,
        HttpContext context,
        StoreRepository stores,
        StoreKeyRepository keys,
        ClipCallerResolver callers)
    {
        var (wanted, ct) = (await ClipJson.ReadAsync<NewKey>(context.Request), context.RequestAborted);
        var (key, text) = await keys.CreateAsync(
            await FindAsync(id, stores, ct),
            wanted.Name,
            wanted.Scopes,
            callers.UserOf(context),
            ct);
        return ClipJson.Reply(
            new KeyMade(text, key.KeyPrefix, key.StoreId, key.Name, key.Scopes, key.CreatedAt), StatusCodes.Status201Created);
    }

    private static async Task<IResult> RevokeKeyAsync(
        Guid id, string prefix, HttpContext context, StoreKeyRepository keys, ClipCallerResolver callers)
    {
        if (await keys.FindAsync(prefix, context.RequestAborted) is not { } key || key.StoreId != id)
            throw ClipRefusal.NotFound("key_not_found");
        await keys.RevokeAsync(key, callers.UserOf(context), context.RequestAborted);
        return TypedResults.NoContent();
    }

    private static async Task<Shop> FindAsync(Guid id, StoreRepository stores, CancellationToken ct) =>
        await stores.FindAsync(id, ct) ?? throw ClipRefusal.NotFound("store_not_found");

    private sealed record NewKey(string? Name, string? Scopes = null);

    private sealed record KeyMade(string Key, string KeyPrefix, Guid StoreId, string Name, string Scopes, DateTime CreatedAt);
}
