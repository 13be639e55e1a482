using Egret.Contracts;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Egret.Recorder.Live;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Recorder.Inputs;

internal static class InputRegistration
{
    public static IServiceCollection AddInputs(this IServiceCollection services) => services
        .AddCameraShare(RecorderRegistration.Service)
        .AddSingleton<LiveMediaRouter>()
        .AddSingleton<ILiveMedia>(provider => provider.GetRequiredService<LiveMediaRouter>())
        .AddRpcClient<HubService.HubServiceClient>()
        .AddSingleton<InputProber>()
        .AddRpcService<LiveService>()
        .AddHostedService<InputSupervisor>();
}
