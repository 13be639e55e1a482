using System.CommandLine;
using System.Net;
using Egret.Config;
using Egret.Detector;
using Egret.Host.Serving;
using Egret.Platform;
using Egret.TranscodeProxy;

namespace Egret.Host.Verbs;

internal static class ServeVerb
{
    public static Command Create()
    {
        var config = new Option<string>("--config", "-c")
        {
            Description = "The config file, or configmap://NAMESPACE/NAME to watch one in Kubernetes.",
            HelpName = "FILE",
            DefaultValueFactory = _ => ConfigVerb.UsualFile(),
        };
        var create = new Option<bool>("--create-config") { Description = "Writes a config with no cameras if there is none." };
        var readOnly = new Option<bool>("--read-only-config")
        {
            Description = "The settings pages never write the file, and give a diff to commit instead.",
        };
        var data = SharedOptions.Data("data");
        var listen = SharedOptions.Listen();
        var plainHttp = new Option<bool>("--plain-http")
        {
            Description = "Serves HTTP beyond loopback too, for a proxy in front that ends TLS. The config's tls section wins.",
        };
        var rpcListen = new Option<string?>("--rpc-listen")
        {
            Description = "In a cluster, where the other services call. Absent: a free port of the address in --listen.",
            HelpName = "ADDRESS:PORT",
        };
        var services = SharedOptions.Text(
            "--services", "A,B", $"Runs only these, of {string.Join(", ", ServiceTable.All.Select(service => service.Name))}.");
        var modelPath = SharedOptions.Text(
            "--model-path", "PATH", "In place of model.path: a model, or a folder of them named as for Watsor.");

        var command = new Command("serve", "Records and watches your cameras.")
        {
            config, create, readOnly, data, listen, plainHttp, rpcListen, services, modelPath,
        };
        command.SetAction(
            async (parsed, ct) =>
            {
                var chosen = ServiceTable.Select(parsed.GetValue(services));
                var address = SharedOptions.ParseListen(parsed.GetRequiredValue(listen));
                var rpc = parsed.GetValue(rpcListen) is { } text ? SharedOptions.ParseListen(text, rpcListen.Name) : null;
                var path = parsed.GetRequiredValue(config);
                var folder = new DataFolder(parsed.GetRequiredValue(data));
                if (parsed.GetValue(modelPath) is { Length: > 0 } models)
                    DetectorRegistration.UseModelPath(models);
                IPEndPoint AddressFor(EgretConfig first) =>
                    DoodsHosting.IsAlone(chosen) && parsed.GetResult(listen) is { Implicit: true }
                        ? DoodsHosting.AddressWhenAlone(first)
                        : address;
                if (DoodsHosting.IsAlone(chosen) && parsed.GetResult(config) is { Implicit: true }
                    && path == "config.yml" && !parsed.GetValue(create) && !File.Exists(ConfigFile.Locate(path)))
                {
                    // With the default model, it needs no config file.
                    await Server.RunAsync(new(new(), null, folder, AddressFor(new()), chosen, rpc), ct);
                    return;
                }

                if (chosen is [{ Name: "transcode-proxy" }])
                {
                    // Alone, it has its own port, and knows no camera, so it needs no config file.
                    if (parsed.GetResult(listen) is { Implicit: true })
                        address = TranscodeProxyRegistration.AddressWhenAlone();
                    if (parsed.GetResult(config) is { Implicit: true })
                    {
                        await Server.RunAsync(new(new(), null, folder, address, chosen), ct);
                        return;
                    }
                }

                // A file that was named and is missing is more likely a typing error than a first run.
                var isFirstRun = parsed.GetResult(config) is { Implicit: true } && path == "config.yml"
                    && parsed.GetValue(services) is null && !parsed.GetValue(readOnly);
                using var served = await ServedConfig.OpenAsync(path, parsed.GetValue(create) || isFirstRun, folder, ct);
                var loaded = SharedOptions.LoadConfig(served.Path);
                if (loaded.IsDoodsFile && parsed.GetValue(services) is null)
                    chosen = ServiceTable.Select("detector");
                var first = loaded.Config!;
                var options = new ServeOptions(first, served.Path, folder, AddressFor(first), chosen, rpc, served.ConfigMap);
                await Server.RunAsync(
                    options with { ReadOnlyConfig = parsed.GetValue(readOnly), PlainHttp = parsed.GetValue(plainHttp) }, ct);
            });
        return command;
    }
}
