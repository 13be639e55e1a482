using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Egret.Host.Tests;

/// <summary>From a person on real footage to a broker and a mailbox, through the whole program.</summary>
[Slow]
public sealed class AlertTests
{
    [Fact]
    public async Task A_visitor_reaches_mqtt_and_mail_though_egret_is_killed_while_the_mail_server_is_down()
    {
        using var broker = await Mosquitto.StartAsync();
        using var smtp = new SmtpServer();
        var heard = await broker.ListenAsync("frigate/#");
        var clip = await Stage.MakeAsync(
            "visitor.mp4", [.. await Stage.VisitsAsync([3], 6, 10), "-c:v", "libx264", "-preset", "ultrafast", "-g", "10"]);
        using var egret = await EgretServer.StartAsync($$$"""
            auth: {enabled: false}
            restream: {enabled: false}
            mqtt: {host: 127.0.0.1, port: {{{broker.Port}}}, stats_interval: 1}
            notifications:
              channels:
                me: {mail: {host: 127.0.0.1, port: {{{smtp.Port}}}, to: me@example.com}}
            cameras:
              door: {{{clip}}}
            """);

        var incident = JsonNode.Parse((await heard.FirstAsync("frigate/reviews")).Text)!["after"]!;
        await heard.FirstAsync("frigate/door/person", count => count.Text == "1");
        await heard.FirstAsync("frigate/door/person/snapshot");
        await heard.FirstAsync("frigate/stats", stats => (bool)JsonNode.Parse(stats.Text)!["cameras"]!["door"]!["online"]!);
        await broker.PublishAsync("frigate/door/detect/set", "OFF");
        await heard.IsAsync("frigate/door/detect/state", "OFF");
        var manual = (await (await egret.Http.PostAsJsonAsync("/api/events/door/bell/create", new { duration = (int?)null }))
            .Content.ReadFromJsonAsync<JsonNode>())!["event_id"];
        egret.Process.Dispose();
        await heard.IsAsync("frigate/available", "offline");
        await smtp.StartAsync();
        await egret.RestartAsync();

        await Eventually.TrueAsync(() => smtp.Mail.Count >= 2);
        Assert.Equal([$"{incident["id"]}", $"{manual}"], smtp.Mail.Select(mail => mail.Headers["x-egret-incident"]));
        Assert.All(smtp.Mail, mail => Assert.Contains("door.jpg", mail.Attachments.Keys));
        var file = new Uri(smtp.Mail[0].Text.Split("As a file: ")[1].Trim());
        await Eventually.TrueAsync(async () => (await egret.Http.GetAsync(file)).IsSuccessStatusCode);
        Assert.Equal("GIF8"u8.ToArray(), (await egret.Http.GetByteArrayAsync($"/api/review/{incident["id"]}/preview"))[..4]);
        Assert.Equal("RIFF"u8.ToArray(), (await egret.Http.GetByteArrayAsync($"{incident["thumb_path"]}"))[..4]);
        Assert.False((bool)(await egret.GetJsonAsync("/api/config"))["cameras"]!["door"]!["detect"]!["enabled"]!);
        Assert.Null((await egret.GetJsonAsync($"/api/events/{manual}"))["end_time"]);
    }
}
