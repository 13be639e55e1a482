using Egret.ClipApi.Http;

namespace Egret.ClipApi.Stores;

/// <summary>What the API calls a store: a shop or a site, with the cameras that its keys may see.</summary>
public sealed record Shop
{
    private const int MostCameras = 1000;

    /// <summary>There while no store has been made, and from then on if it has had a key.</summary>
    public static Shop Default { get; } = new() { Id = new("00000000-0000-0000-0000-000000000001"), Name = "Egret" };

    public Guid Id { get; init; }

    public string Name { get; init; } = "";

    /// <summary>Null: every camera.</summary>
    public IReadOnlyList<ShopCamera>? Cameras { get; init; }

    /// <summary>Another Egret, which has the cameras.</summary>
    public RemoteEgret? Remote { get; init; }

    public Shop WithoutSecret() => this with { Remote = Remote is null ? null : Remote with { Key = null } };

    internal void Check()
    {
        if (string.IsNullOrWhiteSpace(ClipJson.Text("name", Name, 200)))
            throw ClipRefusal.Invalid("missing_name", "A store needs a name.");
        if (Cameras is not null && (Cameras.Count > MostCameras || Cameras.Any(camera => string.IsNullOrEmpty(camera?.Name))
            || Cameras.DistinctBy(camera => camera.Name).Count() < Cameras.Count))
        {
            throw ClipRefusal.Invalid(
                "invalid_cameras",
                $"cameras is a list of up to {MostCameras}, each with a name of its own.");
        }

        foreach (var camera in Cameras ?? [])
        {
            foreach (var text in (string?[])[camera.Name, camera.DisplayName, camera.Zone, camera.Manufacturer, camera.Model])
                ClipJson.Text("A camera's text", text, 200);
        }

        if (Remote is not null
            && !(StoreKeyRepository.IsWellFormed(Remote.Key) && Uri.TryCreate(Remote.Url, UriKind.Absolute, out var url)
                && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }))
        {
            throw ClipRefusal.Invalid(
                "invalid_remote",
                "remote needs the url of another Egret, and a csk_ key that was made there.");
        }
    }
}

public sealed record ShopCamera(
    string Name,
    int? CameraNumber = null,
    string? DisplayName = null,
    string? Zone = null,
    string? Manufacturer = null,
    string? Model = null);

public sealed record RemoteEgret(string Url, string? Key);
