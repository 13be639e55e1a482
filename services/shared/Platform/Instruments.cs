using System.Diagnostics.Metrics;
using Microsoft.Extensions.Hosting;

namespace Egret.Platform;

/// <summary>A meter that lasts as long as the host. Its instruments read what a service counts anyway, when asked.</summary>
public abstract class Instruments(string name) : IHostedService, IDisposable
{
    protected Meter Meter { get; } = new(name);

    public static KeyValuePair<string, object?> CameraTag(string camera) => new("camera", camera);

    public Task StartAsync(CancellationToken cancellationToken)
    {
        Create();
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose()
    {
        Meter.Dispose();
        GC.SuppressFinalize(this);
    }

    protected abstract void Create();
}
