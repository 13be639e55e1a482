using Egret.Host.Serving;
using Egret.Platform.Rpc;
using Egret.Telemetry;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Host.Worker;

internal static class WorkerRegistration
{
    /// <summary>Runs these services in a child process, and sends it the calls that this process cannot answer.</summary>
    public static IServiceCollection AddWorker(this IServiceCollection services, IReadOnlyList<Service> isolated)
    {
        var folder = WorkerFolder.Create();
        return services
            .AddRpcService<Relay>()
            .AddSingleton<IChildMetrics>(_ => new WorkerMetrics(folder))
            .AddSingleton(_ => RpcChannel.To(folder.WorkerSocket).CreateCallInvoker())
            .AddHostedService(provider => ActivatorUtilities.CreateInstance<WorkerSupervisor>(provider, folder, isolated));
    }
}
