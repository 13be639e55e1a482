using System.CommandLine;
using Egret.Cluster;
using Egret.Platform;
using Egret.Recorder.Peers;
using Egret.Store;
using Grpc.Core;

namespace Egret.Host.Verbs;

internal static class ClusterVerbs
{
    public static PostgresAddress Postgres => ClusterSettings.FromEnvironment.Postgres
        ?? throw new UserErrorException("Set EGRET_POSTGRES, as for the services: postgres://user:password@host:5432/egret");

    public static Command Nodes()
    {
        var command = new Command("nodes", "Lists a cluster's processes, and the cameras that each holds.");
        command.SetAction(_ =>
        {
            var nodes = ClusterView.Read(Postgres, TimeProvider.System, default);
            var width = nodes.Select(node => node.Name.Length).DefaultIfEmpty().Max();
            foreach (var node in nodes)
            {
                var parts = node.Cameras.Select(each =>
                    each.Value is [] ? each.Key : $"{each.Key}: {string.Join(' ', each.Value)}");
                Console.WriteLine(
                    $"{node.Name.PadRight(width)}  {node.State,-7}  {node.Address,-21}  {string.Join(", ", parts)}");
            }
        });
        return command;
    }

    public static Command Drain()
    {
        var name = new Argument<string>("NODE") { Description = "The recorder, as egret nodes names it." };
        var forget = new Option<bool>("--forget")
        {
            Description = "For a recorder or a volume that is gone for good: stops listing its footage as unavailable.",
        };
        var command = new Command("drain", "Moves a recorder's cameras, footage and exports to the others.") { name, forget };
        command.SetAction((parsed, ct) =>
        {
            var wanted = parsed.GetRequiredValue(name);
            var node = ClusterView.Read(Postgres, TimeProvider.System, ct).Find(each => each.Name == wanted);
            return parsed.GetValue(forget) ? ForgetAsync(wanted, node is { IsRunning: true }, ct) : DrainAsync(wanted, node, ct);
        });
        return command;
    }

    private static async Task ForgetAsync(string name, bool running, CancellationToken ct)
    {
        if (await RecorderCluster.ForgetAsync(Postgres, name, running, ct) == 0)
            throw new UserErrorException($"No absent volume is listed for '{name}'.");
        Console.WriteLine($"The absent footage of {name} is forgotten. No file was deleted.");
    }

    private static async Task DrainAsync(string name, NodeView? node, CancellationToken ct)
    {
        if (node is not { IsRunning: true } || !node.Cameras.ContainsKey("recorder"))
        {
            throw new UserErrorException(
                $"No recorder named '{name}' is running; egret nodes lists them. If it is gone for good, add --forget.");
        }

        using var channel = ClusterSettings.FromEnvironment.Guard.ChannelTo(node.Address);
        try
        {
            await RecorderCluster.DrainAsync(channel.CreateCallInvoker(), Console.Out, ct);
        }
        catch (RpcException error)
        {
            var cause = error.StatusCode == StatusCode.Unauthenticated ? "It has another EGRET_SECRET." : error.Status.Detail;
            throw new UserErrorException($"{name} was not drained, and nothing is lost. {cause}");
        }
    }
}
