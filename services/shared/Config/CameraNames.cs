namespace Egret.Config;

/// <summary>The names that a camera cannot use in full, because the API means something else by them.</summary>
public static class CameraNames
{
    // Each starts a route under /api that hides one of /api/{camera}. In a filter, "all" stands for every camera.
    private static readonly HashSet<string> Reserved = new(StringComparer.OrdinalIgnoreCase)
    {
        "all", "clips", "cluster", "config", "event_ids", "events", "exports", "labels", "nodes", "notifications", "profile",
        "review", "review_ids", "roles", "stats", "stores", "sub_labels", "switches", "system", "tokens", "users", "version",
    };

    public static bool IsReserved(string name) => Reserved.Contains(name);

    public static string WhyReserved(string name) =>
        $"The API uses the word '{name}' for something else, so some of this camera's routes would not reach it. " +
        $"Choose another key, such as {name}_camera; friendly_name can still be '{name}'.";
}
