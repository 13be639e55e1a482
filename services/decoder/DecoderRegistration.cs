using Egret.Contracts;
using Egret.Decoder.Pictures;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Decoder;

public static class DecoderRegistration
{
    public static IServiceCollection AddDecoder(this IServiceCollection services)
    {
        // Decoding and inference hold a pool thread for tens of milliseconds, and calls must not queue behind them.
        ThreadPool.SetMinThreads(4 * Environment.ProcessorCount, 1);
        return services
            .AddLoops()
            .AddCameraShare(CameraWatcher.Service)
            .AddRpcClient<RecorderService.RecorderServiceClient>()
            .AddRpcClient<FootageService.FootageServiceClient>()
            .AddRpcClient<DetectorService.DetectorServiceClient>()
            .AddSingleton<RecorderMedia>()
            .AddSingleton<FrameSource>()
            .AddSingleton<PictureMaker>()
            .AddSingleton<MainPictureMaker>()
            .AddSingleton<OnDemandDetector>()
            .AddSingleton<FrameStream>()
            .AddSingleton<CameraWatcher>()
            .AddHostedService(provider => provider.GetRequiredService<CameraWatcher>())
            .AddHostedService<DecoderMetrics>()
            .AddHostedService<OverloadNotice.Loop>()
            .AddRpcService<DecoderRpc>();
    }
}
