using System.Net;
using System.Net.Sockets;
using Egret.Cluster;
using Egret.Cluster.Leases;
using Egret.Config;
using Egret.Config.Watching;
using Egret.ConfigBuilder.Watching;
using Egret.Dialects;
using Egret.Editing;
using Egret.Gateway.Onvif;
using Egret.Gateway.Tls;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Store.Switches;
using Egret.Telemetry;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Host.Serving;

/// <param name="ConfigPath">The file that <paramref name="Config"/> came from, if any.</param>
internal sealed record ServeOptions(
    EgretConfig Config,
    string? ConfigPath,
    DataFolder Data,
    IPEndPoint Listen,
    IReadOnlyList<Service> Services,
    IPEndPoint? RpcListen = null,
    ConfigMapSource? ConfigMap = null)
{
    /// <summary>Whether the settings pages are to leave the file alone, though they could write it.</summary>
    public bool ReadOnlyConfig { get; init; }

    /// <inheritdoc cref="ListenAddress.PlainHttp"/>
    public bool PlainHttp { get; init; }
}

/// <summary>Wires the chosen services into one process, and runs it until a signal.</summary>
internal static partial class Server
{
    public static async Task RunAsync(ServeOptions options, CancellationToken ct)
    {
        using var dataLock = options.Services.Any(service => service.Name == "recorder") ? DataLock.Take(options.Data) : null;
        await using var app = Build(options);
        try
        {
            await app.StartAsync(ct);
        }
        catch (Exception error)
            when (error is SocketException || error.InnerException is AddressInUseException or SocketException)
        {
            // The recorder has started by now, and closes its files.
            await app.StopAsync(CancellationToken.None);
            throw new UserErrorException(
                $"Cannot listen on {options.Listen}: {error.GetBaseException().Message.ToLowerInvariant()}. " +
                "Stop what holds that port, or choose another with --listen.");
        }

        var address = app.Services.GetRequiredService<ListenAddress>();
        var scheme = address.UsesTls(options.Config.Tls) && HasGateway(options) ? "https" : "http";
        LogListening(app.Services.GetRequiredService<ILogger<ServeOptions>>(), scheme, options.Listen, options.Data.Root);
        await app.WaitForShutdownAsync(ct);
    }

    private static bool HasGateway(ServeOptions options) => options.Services.Any(service => service.Name == "gateway");

    internal static WebApplication Build(ServeOptions options)
    {
        // The empty builder reads no appsettings.json and no ASPNETCORE_ variable: Egret has one config.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Logging.AddLines();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(options.Listen, listen =>
            {
                DoodsHosting.Prepare(options, listen);
                if (HasGateway(options))
                    listen.OfferTls();
            });
        });
        var config = new LiveConfig(options.Config);
        ReadOnlyCause? readOnly = options switch
        {
            { ConfigMap: not null } => ReadOnlyCause.ConfigMap,
            { ReadOnlyConfig: true } => ReadOnlyCause.Flag,
            _ => null,
        };
        builder.Services
            .AddRouting()
            .AddMonitoring()
            .AddSingleton(TimeProvider.System)
            .AddSingleton(new RecentLog { IsWhole = !ClusterSettings.FromEnvironment.Joins })
            .AddSingleton<RecentLogging>()
            .AddSingleton<ILoggerProvider>(provider => provider.GetRequiredService<RecentLogging>())
            .AddSingleton(config)
            .AddConfigWatching(options.ConfigPath, KnownDialects.Environment)
            .AddSingleton(new ConfigOrigin(options.ConfigPath, readOnly) { Environment = KnownDialects.Environment })
            .AddSingleton(DiscoveryAddress.FromEnvironment())
            .AddSingleton(options.Data)
            .AddSingleton(new ListenAddress(options.Listen, options.PlainHttp))
            .AddHostedService<HeapTrimmer>()
            .AddSingleton<IBus, MemoryBus>()
            .AddSingleton<IPublisher>(provider => provider.GetRequiredService<IBus>())
            .Configure<HostOptions>(host =>
            {
                // A viewer who never hangs up must not use up the time in which recordings are closed.
                host.ServicesStopConcurrently = true;
                host.ShutdownTimeout = TimeSpan.FromSeconds(8);
            });

        options.ConfigMap?.AddTo(builder.Services);
        var local = ServicePlacement.Add(builder.Services, options, ClusterSettings.FromEnvironment);
        builder.AddTelemetry(ServiceTable.NameOfProcess(options.Services), local.Select(service => service.Name), config);
        // The others know no camera, and should open no database for this.
        if (options.Services.Any(service => service.Distribution != CameraDistribution.None))
            builder.Services.AddSwitches();

        DoodsHosting.Add(options, builder.Services);
        var app = builder.Build();
        DoodsHosting.Map(options, app);
        if (!local.Exists(service => service.Name == "gateway"))
            app.MapMonitoring(behindSignIn: false);
        local.ForEach(service => service.Map?.Invoke(app));
        if (ClusterSettings.FromEnvironment.Joins && local.Exists(service => service.Name == "gateway"))
            app.MapCluster();
        return app;
    }

    [LoggerMessage(LogLevel.Information, "Egret is at {Scheme}://{Address}, and keeps its data in {Data}")]
    private static partial void LogListening(ILogger logger, string scheme, IPEndPoint address, string data);
}
