using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Platform;

/// <summary>A web server on a port of its own, beside the process's main one. It keeps trying while the port is taken.</summary>
public sealed class SideListener(ILoggerFactory logging, TimeProvider clock)
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(5);

    /// <summary>Is asked at each try. It may throw a <see cref="UserErrorException"/> for a name that is not known yet.</summary>
    public required Func<IPEndPoint> Address { get; init; }

    public required Action<WebApplication> Map { get; init; }

    /// <summary>Is told the cause of the first failure only.</summary>
    public required Action<string> CannotListen { get; init; }

    public Action<IPEndPoint>? Listening { get; init; }

    public Action<ListenOptions>? Prepare { get; init; }

    public Action<IServiceCollection>? AddServices { get; init; }

    /// <summary>Whether answers under way may finish at a stop. Otherwise they are cut, since a stream never ends.</summary>
    public bool FinishesAnswers { get; init; }

    public async Task RunAsync(CancellationToken ct)
    {
        for (var told = false; ; told = true)
        {
            try
            {
                var address = Address();
                await using var site = Build(address);
                await site.StartAsync(ct);
                Listening?.Invoke(address);
                await Task.Delay(Timeout.Infinite, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                await site.StopAsync(new CancellationToken(canceled: !FinishesAnswers));
                return;
            }
            catch (Exception error) when (error is IOException or SocketException or UserErrorException)
            {
                if (!told)
                    CannotListen(error.GetBaseException().Message.TrimEnd('.'));
            }

            await Task.Delay(RetryAfter, clock, ct);
        }
    }

    private WebApplication Build(IPEndPoint address)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(address, listen => Prepare?.Invoke(listen));
        });
        builder.Services.AddRouting().AddSingleton(logging).AddSingleton<IHostLifetime, OwnedLifetime>();
        AddServices?.Invoke(builder.Services);
        var site = builder.Build();
        Map(site);
        return site;
    }
}
