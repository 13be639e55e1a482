using Egret.Contracts;
using Egret.Platform;
using Egret.Platform.Rpc;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Gateway.Restream;

internal static class RestreamRegistration
{
    public static IServiceCollection AddRestream(this IServiceCollection services) =>
        services.AddLoops().AddRpcClient<RecorderService.RecorderServiceClient>().AddHostedService<RestreamServer>();
}
