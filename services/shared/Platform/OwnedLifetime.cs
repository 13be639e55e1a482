using Microsoft.Extensions.Hosting;

namespace Egret.Platform;

/// <summary>For a host inside the program's own. Signals are left to the outer one, which stops this one in its turn.</summary>
public sealed class OwnedLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
