using static Egret.Hub.Tests.Peer;

namespace Egret.Hub.Tests;

[Slow]
public sealed class ApartTests
{
    [Fact]
    public async Task With_the_services_apart_a_view_is_recorded_and_readings_are_in_PostgreSQL()
    {
        using var folder = new TempFolder();
        var (port, start) = (Loopback.FreePort(), Math.Floor(EgretCluster.Now) - 60);
        using var cluster = await EgretCluster.CreateAsync($$"""
            auth: {enabled: false}
            restream: {enabled: false}
            hub: {listen: '{{Address(port)}}'}
            """);
        await cluster.StartAsync("hub-1", "recorder-1", "gateway-1");
        var frames = await HubServer.FramesAsync(folder, 10);

        await RequestAsync(port,
        [
            Event("Barn|Temp|20 C", "a", start), Event("Barn|Temp|22 C", "b", start + 1), Event("Barn\0|odd\0|text\0"),
            .. frames.Select((file, i) => Jpeg("Barn|jpg", file, time: start + (i / 5.0))),
        ]);

        await Eventually.TrueAsync(async () => (await cluster.ListAsync("/api/nodes/Barn/events")).Count == 2);
        var merged = (await cluster.ListAsync("/api/nodes/Barn/readings?points=1"))[0]!["readings"]![0]!;
        Assert.Equal("20 21 22", $"{merged["min"]} {merged["value"]} {merged["max"]}");
        Assert.Equal(start, (await cluster.RecordedUntilAsync("Barn", start))[0].Start, 3);
        Assert.Contains("\"camera\":\"Barn\"", await cluster.ReadAsync("/api/nodes", "gateway-1"));
        Assert.DoesNotContain("The nodes' history", cluster["hub-1"].Log);
    }
}
