using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.Http;

internal static class Cameras
{
    /// <summary>The camera that a route names, which must be enabled.</summary>
    public static CameraConfig RunningCamera(this LiveConfig config, string name) => config.Find(name) switch
    {
        null => throw new HttpErrorException(StatusCodes.Status404NotFound, $"There is no camera named '{name}'."),
        { Enabled: false } => throw new HttpErrorException(
            StatusCodes.Status503ServiceUnavailable, $"{name} is turned off."),
        var camera => camera,
    };

    private static CameraConfig? Find(this LiveConfig config, string name) => config.Current.Cameras.GetValueOrDefault(name);
}
