using Microsoft.AspNetCore.Builder;

namespace Egret.Platform;

/// <summary>What the <c>{id}</c> in a route names, by which its camera is found.</summary>
public enum IdOf
{
    Nothing,
    Event,
    Incident,
    Export,
}

/// <summary>Marks a route that viewers may use. Any other is for admins.</summary>
public sealed record ViewerRoute(IdOf Id);

public static class ViewerRoutes
{
    /// <summary>
    /// Opens a route to viewers. The gateway checks its <c>{camera}</c> or <c>{id}</c>; one that tells of several cameras
    /// must itself leave out those that the caller may not see.
    /// </summary>
    public static TBuilder ForViewers<TBuilder>(this TBuilder route, IdOf id = IdOf.Nothing)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(new ViewerRoute(id));
}
