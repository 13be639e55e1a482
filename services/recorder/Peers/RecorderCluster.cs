using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Egret.Recorder.Storage;
using Egret.Store;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Recorder.Peers;

/// <summary>What the host needs of a recorder that is one of several.</summary>
public static class RecorderCluster
{
    /// <param name="sharedVolume">A folder that holds every recorder's data folder, if there is one.</param>
    public static IServiceCollection AddRecorderPeers(this IServiceCollection services, string? sharedVolume) => services
        .AddSchema(HoldingsTable.Schema)
        .AddSingleton(provider => RecorderMark.Of(provider.GetRequiredKeyedService<IReplicas>(RecorderRegistration.Service).Self))
        .AddSingleton(provider => new SharedVolume(sharedVolume, provider.GetRequiredService<Disk>()))
        .AddKeyedSingleton<ICameraReadiness, RecordingReadiness>(RecorderRegistration.Service)
        .AddSingleton<HoldingsTable>()
        .AddSingleton<OtherRecorders>()
        .AddSingleton<DrainReceiver>()
        .AddSingleton<Drainer>()
        .AddLoop<HoldingsPublisher>()
        .AddLoop<SharedMarks>()
        .AddRpcService<PeerRpc>();

    public static async Task DrainAsync(CallInvoker recorder, TextWriter progress, CancellationToken ct)
    {
        using var call = new PeerService.PeerServiceClient(recorder).Drain(new(), cancellationToken: ct);
        await foreach (var step in call.ResponseStream.ReadAllAsync(ct))
            await progress.WriteLineAsync(step.Line);
    }

    /// <summary>Drops a recorder's lost volumes from the cluster's index. Returns how many there were.</summary>
    /// <param name="running">Whether it is, and so still has one.</param>
    public static async Task<int> ForgetAsync(PostgresAddress address, string recorder, bool running, CancellationToken ct)
    {
        using var database = new PostgresDatabase(address, [HoldingsTable.Schema]);
        return await new HoldingsTable(database).ForgetAsync(recorder, mountedToo: !running, ct);
    }

    /// <summary>
    /// Until a recorder has listed this folder's footage, no event is taken to have lost its clip.
    /// </summary>
    public static async Task ExpectAsync(PostgresAddress address, DataFolder data, string name, CancellationToken ct)
    {
        using var database = new PostgresDatabase(address, [HoldingsTable.Schema]);
        if (new Volume(data, new()).FindId() is { } id)
            await new HoldingsTable(database).ExpectAsync(id, name, ct);
    }
}
