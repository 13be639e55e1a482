using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Egret.Platform.Tests;

public sealed class SideListenerTests
{
    [Fact]
    public async Task A_taken_port_is_reported_once_and_used_when_free_and_a_stop_cuts_an_endless_answer()
    {
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();
        var (address, clock) = ((IPEndPoint)holder.LocalEndpoint, new FakeTimeProvider());
        var (tries, failures, listening) = (0, 0, false);
        using var stop = new CancellationTokenSource();
        var running = new SideListener(NullLoggerFactory.Instance, clock)
        {
            Address = () => address,
            Prepare = _ => Interlocked.Increment(ref tries),
            Map = site => site.Run(async context =>
            {
                await context.Response.WriteAsync("first\n");
                await Task.Delay(Timeout.Infinite, context.RequestAborted);
            }),
            Listening = _ => Volatile.Write(ref listening, true),
            CannotListen = _ => Interlocked.Increment(ref failures),
        }.RunAsync(stop.Token);
        Task AdvanceUntilAsync(Func<bool> done) => Eventually.TrueAsync(() =>
        {
            clock.Advance(TimeSpan.FromSeconds(5));
            return done();
        });

        await AdvanceUntilAsync(() => Volatile.Read(ref tries) >= 3);
        holder.Stop();
        await AdvanceUntilAsync(() => Volatile.Read(ref listening));
        using var http = new HttpClient();
        using var answer = new StreamReader(await http.GetStreamAsync($"http://{address}/"));

        Assert.Equal((1, "first"), (failures, await answer.ReadLineAsync()));
        await stop.CancelAsync();
        await running.WaitAsync(TimeSpan.FromSeconds(90));
        await Assert.ThrowsAnyAsync<IOException>(answer.ReadToEndAsync);
    }
}
