using Egret.Contracts;
using Egret.Detector.Devices;
using Egret.Detector.Models;
using Egret.Platform.Rpc;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Detector;

public static class DetectorRegistration
{
    /// <summary>The part that runs native code, and needs no secret.</summary>
    public static IServiceCollection AddDetector(this IServiceCollection services) => services
        .AddDeviceFinder()
        .AddSingleton<DetectorLoader>()
        .AddHostedService(provider => provider.GetRequiredService<DetectorLoader>())
        .AddHostedService<DeviceMetrics>()
        .AddSingleton<ILocalDetector>(provider => provider.GetRequiredService<DetectorRpc>())
        .AddRpcService<DetectorRpc>();

    /// <summary>Calls remote detectors for <see cref="AddDetector"/>, from a process that has their keys.</summary>
    public static IServiceCollection AddRemoteDetectors(this IServiceCollection services) =>
        services.AddRpcService<RemoteDetectors>();

    /// <summary>Puts a file or folder in place of <c>model.path</c>, for this process and its worker.</summary>
    public static void UseModelPath(string path) =>
        Environment.SetEnvironmentVariable(ModelSpec.PathVariable, Path.GetFullPath(path));

    internal static IServiceCollection AddDeviceFinder(this IServiceCollection services) => services
        .AddRpcClient<RemoteDetectorService.RemoteDetectorServiceClient>()
        .AddSingleton<RemoteDetectCall>(provider => provider.GetService<RemoteDetectors>() is { } here
            ? here.AskAsync
            : (request, ct) => provider.GetRequiredService<RemoteDetectorService.RemoteDetectorServiceClient>()
                .ForwardAsync(request, cancellationToken: ct).ResponseAsync)
        .AddSingleton<DeviceFinder>();
}
