using Egret.ClipApi.Audit;
using Egret.ClipApi.Http;
using Egret.Store;
using Microsoft.AspNetCore.Http;

namespace Egret.ClipApi.Stores;

/// <param name="Key">Null for a user who is signed in.</param>
internal sealed record ClipCaller(Actor Actor, StoreKey? Key);

/// <summary>Finds who calls, and which store they may see.</summary>
internal sealed class ClipCallerResolver(StoreKeyRepository keys, StoreRepository stores, RequestAddresses addresses)
{
    public const string KeyHeader = "X-DVRCloud-Key";

    public Actor UserOf(HttpContext context) =>
        new($"user:{context.User.Identity?.Name}", $"{addresses.AddressOf(context)}", context.Features.Get<Credential>());

    /// <summary>
    /// A key that is sent is what counts. Those who need no sign-in still need a key: the log must say who asked.
    /// </summary>
    public async Task<ClipCaller> FindAsync(HttpContext context)
    {
        if (!context.Request.Headers.TryGetValue(KeyHeader, out var text))
        {
            return context.User.Identity is { IsAuthenticated: true, Name: not "anonymous" } && context.User.IsInRole("admin")
                ? new(UserOf(context), null)
                : throw new ClipRefusalException(401, "invalid_api_key");
        }

        var key = await keys.CheckAsync(text.ToString().Trim(), context.RequestAborted);
        return key is null ? throw new ClipRefusalException(401, "invalid_api_key")
            : !key.Scopes.Split(' ').Contains(StoreKeyRepository.ReadScope) ? throw ClipRefusal.Forbidden()
            : new(new(key.KeyPrefix, $"{addresses.AddressOf(context)}", new(key.KeyPrefix, key.ExpiresUs)), key);
    }

    /// <param name="id">Null: the key's store, or for a user the only one.</param>
    public async Task<Shop> ShopOfAsync(ClipCaller caller, Guid? id, CancellationToken ct)
    {
        if (caller.Key is { } key && (id ??= key.StoreId) != key.StoreId)
            throw ClipRefusal.Forbidden();
        if (id is { } wanted)
            return await stores.FindAsync(wanted, ct) ?? throw ClipRefusal.NotFound("store_not_found");
        return await stores.ListAsync(ct) is [var only]
            ? only
            : throw ClipRefusal.Invalid("missing_store", "There are several stores. Name one with ?storeId=.");
    }
}
