using System.Text;
using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Edge.Sending;
using Egret.Edge.Settings;
using Egret.ImageZmq;

namespace Egret.Edge.Outposts;

/// <summary>
/// The two ports that all of a node's outposts share, which the first to name them decides, and their greetings.
/// </summary>
internal sealed class OutpostPorts : IDisposable
{
    // Few, so that a slow subscriber's next picture is a recent one.
    private const int MostWaitingPictures = 4, MostWaitingLines = 1000;

    private static readonly TimeSpan GreetAgainAfter = TimeSpan.FromSeconds(5);

    private readonly NodeSettings node;
    private readonly Log log;
    private readonly List<(string View, OutpostSettings Settings)> outposts;
    private readonly Address? picturesAddress, linesAddress;
    private readonly Publisher? lines;

    public OutpostPorts(NodeSettings node, Log log)
    {
        (this.node, this.log) = (node, log);
        outposts =
        [
            .. node.Cameras.SelectMany(camera => camera.Detectors.OfType<OutpostSettings>().Select(each => (camera.View, each))),
        ];
        picturesAddress = outposts.Select(each => each.Settings.PublishCam).FirstOrDefault(address => address is not null);
        linesAddress = outposts.Select(each => each.Settings.PublishLog).FirstOrDefault(address => address is not null);
        Pictures = picturesAddress is null ? null : new(picturesAddress, MostWaitingPictures * outposts.Count, node.SecretKey);
        lines = linesAddress is null ? null : new(linesAddress, MostWaitingLines, node.SecretKey);
        log.Written += Publish;
    }

    public Publisher? Pictures { get; }

    /// <summary>Sends a line to the log's subscribers only. camwatcher reads ASCII.</summary>
    public void Publish(string level, string line) =>
        lines?.Send(Encoding.UTF8.GetBytes(OutpostEvent.Topic(node.Name, level)), Encoding.ASCII.GetBytes(line));

    public void StartGreeting(Workers workers)
    {
        foreach (var (view, settings) in outposts)
        {
            if (settings is { Camwatcher: { } watcher, PublishLog: not null })
            {
                workers.Start(
                    "The greeting", (2 * node.Patience) + GreetAgainAfter,
                    (heartbeat, ct) => Greet(watcher, view, heartbeat, ct));
            }
        }
    }

    public void Dispose()
    {
        log.Written -= Publish;
        Pictures?.Dispose();
        lines?.Dispose();
    }

    // The address by which others reach a port that listens on every interface.
    private static Uri? Reachable(Address? address) => address is null
        ? null
        : new(
            address.Url.Replace("//0.0.0.0:", "//*:", StringComparison.Ordinal)
                .Replace("*", System.Net.Dns.GetHostName(), StringComparison.Ordinal));

    /// <summary>Greets until the watcher agrees: in today's words, and then in those of older watchers.</summary>
    private void Greet(Address watcher, string view, LoopHeartbeat heartbeat, CancellationToken ct)
    {
        var (logUrl, picturesUrl) = (Reachable(linesAddress)!, Reachable(picturesAddress));
        var older =
            new JsonObject { ["node"] = node.Name, ["host"] = logUrl.Host, ["log"] = logUrl.Port, ["video"] = picturesUrl?.Port };
        byte[][] greetings =
        [
            new Greeting(node.Name, view, logUrl.OriginalString, picturesUrl?.OriginalString).ToBytes(),
            Encoding.ASCII.GetBytes($"CameraUp|{older.ToJsonString()}"),
        ];
        var fault = log.About(watcher.Place);
        do
        {
            heartbeat.Beat();
            try
            {
                using var requester = new Requester(watcher);
                string? refusal = null;
                foreach (var greeting in greetings)
                {
                    var reply = requester.Ask([greeting], node.Patience, node.Patience, null, ct);
                    if (reply.AsSpan().StartsWith(ImageZmqProtocol.Ok))
                    {
                        log.Info($"The watcher at {watcher.Url} follows this outpost.");
                        return;
                    }

                    refusal ??= Encoding.UTF8.GetString(reply);
                }

                fault.Report($"The watcher said {ProblemList.Quote(refusal!)}. Trying again.");
            }
            catch (EdgeException error)
            {
                fault.Report($"{error.Message} Trying again.");
            }
        }
        while (!ct.WaitHandle.WaitOne(GreetAgainAfter));
    }
}
