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
        var state = new WorkerState(WorkerFolder.Create());
        services.AddHealthChecks().AddCheck("worker", state);
        return services
            .AddRpcService<WorkerBusRelay>()
            .AddSingleton<IChildMetrics>(_ => new WorkerMetrics(state))
            .AddSingleton(_ => RpcChannel.To(() => state.Folder.WorkerSocket).CreateCallInvoker())
            .AddHostedService(provider => ActivatorUtilities.CreateInstance<WorkerSupervisor>(provider, state, isolated));
    }
}
