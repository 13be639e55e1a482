using Egret.Recorder.Inputs;
using Egret.Recorder.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Recorder;

public static class RecorderRegistration
{
    internal const string Service = "recorder";

    public static IServiceCollection AddRecorder(this IServiceCollection services)
    {
        services.AddStorage();
        services.AddInputs();
        return services.AddHostedService<RecorderMetrics>();
    }
}
