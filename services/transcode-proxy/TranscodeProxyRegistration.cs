using System.Net;
using Egret.Platform;
using Egret.TranscodeProxy.Hosting;
using Egret.TranscodeProxy.Segments;
using Egret.TranscodeProxy.Upstream;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.TranscodeProxy;

/// <summary>Only the gateway registers a <see cref="LocalRelay"/>: by that, the proxy knows that it shares its process.</summary>
public static class TranscodeProxyRegistration
{
    private const string GatewayPrefix = "/vod-transcoded";

    /// <summary>Where the proxy listens when it runs alone, unless <c>--listen</c> says otherwise.</summary>
    public static IPEndPoint AddressWhenAlone() => FromEnvironment().Listen ?? new(IPAddress.Loopback, ProxySettings.UsualPort);

    public static IServiceCollection AddTranscodeProxy(this IServiceCollection services)
    {
        services.TryAddSingleton(_ => FromEnvironment());
        return services
            .AddSingleton(ConnectUpstream)
            .AddSingleton(provider => new SegmentCache(SettingsOf(provider).CacheBytes))
            .AddSingleton(provider => new Transcodes(
                new SegmentEncoder(SettingsOf(provider).Ffmpeg).EncodeAsync,
                provider.GetRequiredService<SegmentCache>(),
                SettingsOf(provider).MaxTranscodes))
            .AddSingleton<ProxyEndpoints>()
            .AddSingleton<ReadAhead>()
            .AddHostedService(provider => provider.GetRequiredService<ReadAhead>())
            .AddHostedService<ExtraListener>();
    }

    public static void MapTranscodeProxy(this WebApplication app)
    {
        var (endpoints, prefix) = (app.Services.GetRequiredService<ProxyEndpoints>(), SettingsOf(app.Services).PathPrefix);
        if (app.Services.GetService<LocalRelay>() is null)
        {
            app.MapOwnSite(endpoints, prefix);
            return;
        }

        foreach (var each in new[] { GatewayPrefix, prefix }.Except([""]))
            endpoints.Map(app, each);
    }

    private static ProxySettings FromEnvironment() => ProxySettings.Read(Environment.GetEnvironmentVariable);

    private static ProxySettings SettingsOf(IServiceProvider provider) => provider.GetRequiredService<ProxySettings>();

    private static UpstreamClient ConnectUpstream(IServiceProvider provider)
    {
        if (SettingsOf(provider).Upstream is { } given)
            return new(given, null);
        if (provider.GetService<LocalRelay>() is not { } relay)
            return new(new("http://127.0.0.1:5000/"), null);

        var gateway = provider.GetRequiredService<ListenAddress>().EndPoint;
        var address = gateway.Address.Equals(IPAddress.Any) || gateway.Address.Equals(IPAddress.IPv6Any)
            ? IPAddress.Loopback
            : gateway.Address;
        return new(new($"http://{new IPEndPoint(address, gateway.Port)}/"), relay);
    }
}
