using System.CommandLine;
using Egret.Config;
using Egret.Host.Serving;
using Egret.Host.Worker;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Platform.Rpc;
using Egret.Telemetry;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Egret.Host.Verbs;

/// <summary>The child process that <see cref="WorkerSupervisor"/> starts.</summary>
internal static class WorkerVerb
{
    public static Command Create()
    {
        Argument<string> folder = new("folder"), data = new("data"), services = new("services");
        var command = new Command("worker") { folder, data, services };
        command.Hidden = true;
        command.SetAction((parsed, ct) => RunAsync(
            new(parsed.GetRequiredValue(folder)), new(parsed.GetRequiredValue(data)), parsed.GetRequiredValue(services), ct));
        return command;
    }

    private static async Task RunAsync(WorkerFolder folder, DataFolder data, string services, CancellationToken ct)
    {
        using var input = new StreamReader(Console.OpenStandardInput());
        if (await input.ReadLineAsync(ct) is not { } first)
            return;
        var config = new LiveConfig(ConfigJson.Read(first));

        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(
            new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Logging.AddLines();
        builder.Services
            .AddSingleton(TimeProvider.System)
            .AddSingleton(config)
            .AddSingleton(data)
            .AddSingleton(new ScratchFolder(folder.Path))
            .AddSingleton(_ => RpcChannel.To(folder.ParentSocket).CreateCallInvoker())
            .AddRpcClient<RelayService.RelayServiceClient>()
            .AddHostedService<HeapTrimmer>()
            .AddSingleton<MetricsText>()
            .AddRpcService<WorkerMetricsRpc>()
            .AddSingleton<IPublisher, RelayPublisher>()
            .AddHostedService(provider => new RpcServer(provider, folder.WorkerSocket));
        foreach (var service in ServiceTable.Select(services))
            service.Add(builder.Services);
        builder.AddTelemetry("egret-worker", services.Split(','), config);

        new Thread(() => FollowParent(input, config, folder)) { IsBackground = true, Name = "parent" }.Start();
        using var output = Console.OpenStandardOutput();
        await using var heartbeat = new Timer(_ => output.Write("\n"u8), null, TimeSpan.Zero, WorkerSupervisor.Heartbeat);
        await builder.Build().RunAsync(ct);
    }

    private static void FollowParent(StreamReader input, LiveConfig config, WorkerFolder folder)
    {
        while (input.ReadLine() is { } line)
            config.Apply(ConfigJson.Read(line));
        // The parent was killed, and could not tidy up.
        folder.Delete();
        System.Diagnostics.Process.GetCurrentProcess().Kill();
    }
}
