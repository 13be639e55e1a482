using System.Net;

namespace Egret.Platform;

/// <summary>The address named by <c>--listen</c>, where the pages and the API are served.</summary>
public sealed record ListenAddress(IPEndPoint EndPoint);
