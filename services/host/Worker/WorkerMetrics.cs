using Egret.Platform.Rpc;
using Egret.Telemetry;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Host.Worker;

/// <summary>Gives the parent the worker's metrics. Until it first asks, the worker spends nothing on them.</summary>
internal sealed class WorkerMetricsRpc(IServiceProvider services) : WorkerService.WorkerServiceBase
{
    public override async Task<MetricsPage> GetMetrics(MetricsRequest request, ServerCallContext context) =>
        new() { Text = await services.GetRequiredService<MetricsText>().ReadAsync(context.CancellationToken) };
}

/// <summary>The parent's end of <see cref="WorkerMetricsRpc"/>.</summary>
internal sealed class WorkerMetrics(WorkerState state) : IChildMetrics, IDisposable
{
    private readonly GrpcChannel channel = RpcChannel.To(() => state.Folder.WorkerSocket);

    public async Task<string> ReadAsync(CancellationToken ct)
    {
        try
        {
            var worker = new WorkerService.WorkerServiceClient(channel);
            return (await worker.GetMetricsAsync(new(), deadline: DateTime.UtcNow.AddSeconds(3), cancellationToken: ct)).Text;
        }
        catch (RpcException)
        {
            return "";
        }
    }

    public void Dispose() => channel.Dispose();
}
