using System.Text.Json;
using Egret.Contracts;
using Egret.Store.Events;
using Grpc.Core;

namespace Egret.Gateway.Status;

internal sealed class GatewayRpc(StatsSource stats) : GatewayService.GatewayServiceBase
{
    public override async Task<StatsReply> GetStats(StatsRequest request, ServerCallContext context) =>
        new() { Json = JsonSerializer.Serialize(await stats.ReadAsync(context.CancellationToken), EventJson.Options) };
}
