using Egret.Edge.Cameras;
using Egret.Edge.Devices;
using Egret.Edge.Outposts;
using Egret.Edge.Pictures;
using Egret.Edge.Sending;
using Egret.Edge.Settings;
using Egret.ImageZmq;

namespace Egret.Edge;

/// <summary>Wires a node's parts together, and runs them until it is told to stop.</summary>
internal sealed class EdgeNode(NodeSettings settings, string dataFolder, Board board, Log log, TimeProvider clock) : IDisposable
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(2);

    // Room for a camera's start, a slow name lookup, or a sensor's retries.
    private static readonly TimeSpan StallGrace = TimeSpan.FromSeconds(60);

    private readonly Stack<IDisposable> parts = [];

    /// <returns>False if a part failed or stalled, so that the program should be started again.</returns>
    /// <exception cref="EdgeException">It cannot start.</exception>
    public bool Run(CancellationToken ct)
    {
        if (!settings.SendsRaw || settings.Cameras.Any(camera => !camera.SendsRaw || camera.Detectors.Any(IsOutpost)))
            Jpeg.Require();
        IoGuard.Install();
        var spool = settings.Hubs.Count == 0 ? null : Own(new Spool(Path.Combine(dataFolder, "spool"), settings.SpoolBytes, log));
        var outbox = spool is null ? null : Own(new HubOutbox(spool, settings.QueueMax, settings.SendThreading, clock));
        var publisher = settings.Publish is { } address
            ? Own(new Publisher(address, settings.QueueMax, settings.SecretKey))
            : null;
        var sender = new MessageSender(settings.SendsRaw, settings.JpegQuality, outbox, publisher, clock);
        var outposts = Own(new OutpostPorts(settings, log));
        var lights = settings.Lights.Select(light => Own(new Light(light, board, log))).ToList();
        var sensors = settings.Sensors.Select(sensor => Own(new Sensor(sensor, settings.Name, board, sender, log))).ToList();
        var workers = Own(new Workers(log));

        sender.Event(new NodeText(settings.Name, "", "Restart", Machine.Describe()));
        if (outbox is not null)
            workers.Start("The hub link", settings.Patience, new HubLink(settings, outbox, log, clock).Run);
        foreach (var camera in settings.Cameras)
        {
            var loop = new CameraLoop(
                camera, settings.Patience, layout => new(settings, camera, layout, sender, outposts, log), log, clock);
            workers.Start($"The camera {camera.Place.Key}", loop.LongestWait, loop.Run);
        }

        foreach (var sensor in sensors)
            workers.Repeat($"The sensor {sensor.Name}", sensor.Interval, sensor.Report);
        if (settings.Heartbeat is { } interval)
            workers.Repeat("The heartbeat", interval, _ => sender.Heartbeat(settings.Name));
        outposts.StartGreeting(workers);
        log.Info($"The node {settings.Name} has started.");
        return Supervise(workers, lights, ct);
    }

    /// <summary>The loops stop first, and then what they left in the queue goes to the spool.</summary>
    public void Dispose()
    {
        while (parts.TryPop(out var part))
            part.Dispose();
    }

    private static bool IsOutpost(DetectorSettings detector) => detector is OutpostSettings;

    private bool Supervise(Workers workers, List<Light> lights, CancellationToken ct)
    {
        do
        {
            lights.ForEach(light => light.Update(TimeOnly.FromDateTime(clock.GetLocalNow().DateTime)));
            if (settings.StallWatcher && workers.Stalled(StallGrace) is { } name)
            {
                log.Warn($"{name} has stalled. Stopping, so that systemd starts the program again.");
                return false;
            }
        }
        while (!workers.HasFailed && !ct.WaitHandle.WaitOne(LookEvery));
        return !workers.HasFailed;
    }

    private T Own<T>(T part)
        where T : IDisposable
    {
        parts.Push(part);
        return part;
    }
}
