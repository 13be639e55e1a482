namespace Egret.Platform;

/// <summary>The query parameters that a route outside the gateway reads as text, for the OpenAPI document.</summary>
public sealed record QueryNames(IReadOnlyList<string> Names);
