using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Yarp.ReverseProxy.Transforms;

namespace Egret.Web.Tests;

/// <summary>A reverse proxy that serves an Egret under a path, and nothing outside it.</summary>
internal sealed class SubPathProxy(EgretServer egret) : IAsyncDisposable
{
    private const string Prefix = "/home/cameras";

    private readonly int port = Loopback.FreePort();
    private WebApplication? app;

    public string Url => $"http://127.0.0.1:{port}{Prefix}/";

    public static async Task<SubPathProxy> StartAsync(EgretServer egret)
    {
        var proxy = new SubPathProxy(egret);
        await proxy.ListenAsync();
        return proxy;
    }

    public Task ListenAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        builder.Services.AddRouting().AddHttpForwarder();
        app = builder.Build();
        app.MapForwarder($"{Prefix}/{{**rest}}", $"{egret.Http.BaseAddress}", route => route.AddPathRemovePrefix(Prefix));
        return app.StartAsync();
    }

    /// <summary>Cuts the connections that are open.</summary>
    public async Task StopAsync()
    {
        if (Interlocked.Exchange(ref app, null) is not { } running)
            return;
        await running.StopAsync(new(canceled: true));
        await running.DisposeAsync();
    }

    public async ValueTask DisposeAsync() => await StopAsync();
}
