using System.CommandLine;
using Egret.ClipApi;
using Egret.ClipApi.Audit;
using Egret.ClipApi.Http;
using Egret.ClipApi.Stores;
using Egret.Cluster;
using Egret.Platform;
using Egret.Store;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Host.Verbs;

/// <summary>Works on the database itself, so it needs no password, and Egret may be running or not.</summary>
internal static class KeysVerb
{
    private static readonly Option<string> Data = SharedOptions.Data("data");
    private static readonly Actor Operator = new($"cli:{Environment.UserName}", "");

    public static Command Create()
    {
        Data.Recursive = true;
        return new("keys", "Manages the clip API's stores and keys.")
        {
            Data,
            List(),
            CreateKey(),
            Revoke(),
            SetStore(),
            RemoveStore(),
        };
    }

    private static Command List() => Doing(new("list", "Lists the stores and their keys."), async (_, stores, keys, ct) =>
    {
        foreach (var shop in await stores.ListAsync(ct))
        {
            var cameras = shop.Cameras is null ? "every camera" : string.Join(", ", shop.Cameras.Select(camera => camera.Name));
            Console.WriteLine($"{shop.Id}  {shop.Name}: {cameras}{(shop.Remote is null ? "" : $" at {shop.Remote.Url}")}");
            foreach (var key in await keys.ListAsync(shop.Id, ct))
            {
                var state = key.RevokedAt is null ? key.Scopes : "revoked";
                Console.WriteLine($"  {key.KeyPrefix}  {key.CreatedAt:yyyy-MM-dd}  {state,-10}  {key.Name}");
            }
        }
    });

    private static Command CreateKey()
    {
        var name = new Argument<string>("NAME") { Description = "What the key is for." };
        var store = new Option<string?>("--store") { Description = "The store's id or name. Absent: the only one." };
        return Doing(new("create", "Makes a key, and prints it this once.") { name, store }, async (parsed, stores, keys, ct) =>
        {
            var shop = await FindAsync(stores, parsed.GetValue(store), ct);
            var (_, text) = await keys.CreateAsync(shop, parsed.GetValue(name), null, Operator, ct);
            await Console.Error.WriteLineAsync($"This key is for the store {shop.Id} ({shop.Name}). It cannot be shown again.");
            Console.WriteLine(text);
        });
    }

    private static Command Revoke()
    {
        var prefix = new Argument<string>("PREFIX") { Description = "The key's first 12 characters, such as csk_a1b2c3d4." };
        return Doing(new("revoke", "Ends a key, and the links that were made with it.") { prefix }, async (parsed, _, keys, ct) =>
        {
            var key = await keys.FindAsync(string.Concat(parsed.GetRequiredValue(prefix).Take(12)), ct)
                ?? throw new UserErrorException("No key starts so. egret keys list shows them.");
            await keys.RevokeAsync(key, Operator, ct);
            Console.WriteLine($"{key.KeyPrefix} is revoked.");
        });
    }

    private static Command SetStore()
    {
        var name = new Argument<string>("NAME");
        var id = new Option<Guid?>("--id") { Description = "Absent: that of the store with this name, or a new one." };
        var cameras = new Option<string[]>("--camera")
        {
            Description = "A camera, given once for each, in the order of their numbers. Absent: every camera.",
            HelpName = "NAME[:ZONE[:MAKER[:MODEL]]]",
        };
        var remote = new Option<string?>("--remote")
        {
            Description = "The URL of the Egret that has the cameras. Put a key that was made there in EGRET_REMOTE_KEY.",
        };
        return Doing(
            new("set-store", "Adds a store, or replaces it.") { name, id, cameras, remote },
            async (parsed, stores, _, ct) =>
        {
            var title = parsed.GetRequiredValue(name);
            var shop = new Shop
            {
                Id = parsed.GetValue(id) ?? (await stores.ListAsync(ct)).Find(each => each.Name == title)?.Id ?? Guid.NewGuid(),
                Name = title,
                Cameras = parsed.GetValue(cameras) is [_, ..] given ? [.. given.Select(CameraOf)] : null,
                Remote = parsed.GetValue(remote) is { } url ? new(url, SecretVariable.Read("EGRET_REMOTE_KEY")) : null,
            };
            Console.WriteLine((await stores.SaveAsync(shop, ct)).Id);
        });
    }

    private static Command RemoveStore()
    {
        var store = new Argument<string>("STORE") { Description = "Its id or name." };
        return Doing(
            new("remove-store", "Deletes a store and its keys. Its audit log stays.") { store },
            async (parsed, stores, _, ct) =>
            await stores.DeleteAsync((await FindAsync(stores, parsed.GetValue(store), ct)).Id, ct));
    }

    private static ShopCamera CameraOf(string text)
    {
        var parts = text.Split(':', 4);
        string? Part(int index) => parts.ElementAtOrDefault(index) is { Length: > 0 } part ? part : null;
        return new(parts[0], Zone: Part(1), Manufacturer: Part(2), Model: Part(3));
    }

    private static async Task<Shop> FindAsync(StoreRepository stores, string? wanted, CancellationToken ct) =>
        (await stores.ListAsync(ct)).FindAll(shop =>
            wanted is null || shop.Name == wanted || (Guid.TryParse(wanted, out var id) && shop.Id == id))
            is [var only]
            ? only
            : throw new UserErrorException("Name one store, by its id or its name. egret keys list shows them.");

    private static Command Doing(
        Command command, Func<ParseResult, StoreRepository, StoreKeyRepository, CancellationToken, Task> work)
    {
        command.SetAction(async (parsed, ct) =>
        {
            var data = new DataFolder(parsed.GetRequiredValue(Data));
            var services = new ServiceCollection().AddSingleton(data).AddSingleton(TimeProvider.System);
            if (ClusterSettings.FromEnvironment.Postgres is { } postgres)
                services.UsePostgres(postgres);
            await using var provider = services.AddStores().BuildServiceProvider();
            try
            {
                await work(parsed, provider.GetRequiredService<StoreRepository>(),
                    provider.GetRequiredService<StoreKeyRepository>(), ct);
            }
            catch (ClipRefusalException refusal)
            {
                throw new UserErrorException(refusal.Message);
            }
        });
        return command;
    }
}
