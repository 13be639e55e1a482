using System.CommandLine;
using Egret.Host.Demo;
using Egret.Host.Serving;
using Egret.Platform;

namespace Egret.Host.Verbs;

internal static class DemoVerb
{
    public static Command Create()
    {
        var video = new Argument<string?>("VIDEO")
        {
            Description = "A video file to play instead of the demo footage.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var data = SharedOptions.Data("demo-data");
        var listen = SharedOptions.Listen();
        var cluster = new Option<bool>("--cluster")
        {
            Description = "Runs Redis, PostgreSQL and two of each service as processes of their own, to watch a failover.",
        };

        var command = new Command("demo", "Plays real footage as cameras, and prints the URL and the password.")
        {
            video,
            data,
            listen,
            cluster,
        };
        command.SetAction(async (parsed, ct) =>
        {
            var address = SharedOptions.ParseListen(parsed.GetRequiredValue(listen));
            var folder = new DataFolder(parsed.GetRequiredValue(data));
            string path;
            using (DataLock.Take(folder))
                path = await DemoSetup.PrepareAsync(folder, parsed.GetValue(video), ct);
            Console.WriteLine($"Edits to {path} apply while the demo runs. Ctrl+C stops it.");
            Console.WriteLine($"Open http://{address}");
            if (parsed.GetValue(cluster))
            {
                await DemoCluster.RunAsync(path, folder, address, ct);
                return;
            }

            await Server.RunAsync(new(SharedOptions.LoadConfig(path).Config!, path, folder, address, ServiceTable.All), ct);
        });
        return command;
    }
}
