using System.Net;
using System.Runtime.InteropServices;
using Egret.Host.Serving;
using Egret.Platform;

namespace Egret.Host.Demo;

/// <summary>The demo with its services apart: two of each, and one gateway, since there is no load balancer.</summary>
internal static class DemoCluster
{
    public static async Task RunAsync(string config, DataFolder demo, IPEndPoint listen, CancellationToken ct)
    {
        var data = new DataFolder(demo.PathOf("cluster"));
        using var dataLock = DataLock.Take(data);
        using var stopServices = CancellationTokenSource.CreateLinkedTokenSource(ct);
        using var stopServers = new CancellationTokenSource();
        void OnSignal(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stopServices.Cancel();
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        var servers = new DemoServers(data);
        List<Task> running = [.. (await servers.PrepareAsync(ct)).Select(server => server.RunAsync(stopServers.Token))];
        try
        {
            await (running.Find(server => server.IsFaulted) ?? servers.WaitAsync(ct));
            List<Task> services = [.. Processes(config, data, listen, servers).Select(each => each.RunAsync(stopServices.Token))];
            Console.WriteLine(
                $"Kill any of these to watch a failover. http://{listen}/api/cluster shows who holds which camera.");
            await Task.WhenAll(services);
        }
        finally
        {
            await stopServers.CancelAsync();
            await Task.WhenAll(running);
        }
    }

    private static IEnumerable<DemoProcess> Processes(string config, DataFolder data, IPEndPoint listen, DemoServers servers)
    {
        DemoProcess Serve(string name, string services, string address)
        {
            var start = SelfProcess.StartInfo(
                "serve",
                "--services",
                services,
                "--config",
                config,
                "--data",
                data.PathOf(name),
                "--listen",
                address);
            foreach (var (variable, value) in servers.Variables)
                start.Environment[variable] = value;
            start.Environment["EGRET_NODE"] = name;
            return new(name, start, line => Console.WriteLine($"{name,-11} {line}"));
        }

        // What users connect to is served by the gateway's process, and so is what the demo leaves idle.
        var apart = ServiceTable.All.Where(service => service.Map is null && service.Name is not ("watsor" or "hub")).ToList();
        yield return Serve("gateway", string.Join(',', ServiceTable.All.Except(apart).Select(each => each.Name)), $"{listen}");
        foreach (var service in apart)
        {
            foreach (var name in (string[])[$"{service.Name}-1", $"{service.Name}-2"])
                yield return Serve(name, service.Name, $"127.0.0.1:{DemoServers.FreePort()}");
        }
    }
}
