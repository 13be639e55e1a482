using Egret.Alerting;
using Egret.Gateway.SignIn;

namespace Egret.Gateway.Status;

internal static class ViewerStats
{
    /// <summary>A viewer gets their own cameras, and learns that a service has a fault but not its cause.</summary>
    public static Stats For(this Stats stats, Rights rights) => rights.Admin ? stats : new(
        stats.Cameras.Where(camera => rights.Sees(camera.Key))
            .ToDictionary(camera => camera.Key, camera => camera.Value with { Alerts = camera.Value.Alerts.ForViewer() }),
        stats.Detectors.ToDictionary(detector => detector.Key, detector => detector.Value with { Model = "", Error = null }),
        stats.Services.ToDictionary(
            service => service.Key,
            service => service.Value with { Error = service.Value.Ok ? null : $"The {service.Key} has a fault." }),
        stats.Service);
}
