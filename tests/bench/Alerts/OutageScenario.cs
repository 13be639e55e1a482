using System.Diagnostics;
using System.Net.Http.Json;

namespace Egret.Bench.Alerts;

/// <summary>
/// The mail server and the webhook are down for 60 seconds, in which Egret is killed three times, each right after an alert.
/// Then both take a message without answering, and Egret is killed once more, so that it must repeat itself.
/// </summary>
internal sealed class OutageScenario : IScenario
{
    public string Name => "alert-outage";

    public async Task RunAsync(Report report)
    {
        using var smtp = new SmtpServer();
        await using var webhook = new WebhookServer { Answer = _ => null };
        var clip = await Stage.MakeAsync(
            "visitors.mp4", [.. await Stage.VisitsAsync([3], 8, 10), "-c:v", "libx264", "-preset", "ultrafast", "-g", "10"]);
        using var egret = await EgretServer.StartAsync($$$"""
            auth: {enabled: false}
            review: {alerts: {cutoff_time: 0}}
            notifications:
              channels:
                mail: {mail: {host: 127.0.0.1, port: {{{smtp.Port}}}, to: me@example.com}}
                hook: {webhook: {url: '{{{webhook.Url}}}', secret: sesame}}
            cameras: {door: '{{{clip}}}'}
            """);
        async Task<List<string>> AlertsAsync() =>
            [.. (await egret.GetJsonAsync("/api/review?severity=alert")).AsArray().Select(incident => $"{incident!["id"]}")];
        await Eventually.TrueAsync(async () => (await AlertsAsync()).Count > 0);

        var (outage, kills, manual) = (Stopwatch.StartNew(), 0, 0);
        for (; outage.Elapsed.TotalSeconds < 60; await Task.Delay(1000), manual++)
        {
            (await egret.Http.PostAsJsonAsync("/api/events/door/bell/create", new { duration = 1 })).EnsureSuccessStatusCode();
            if (outage.Elapsed.TotalSeconds < 15 * (kills + 1) || kills == 3)
                continue;
            await egret.RestartAsync();
            kills++;
        }

        await Task.WhenAll(smtp.StartAsync("--stall"), webhook.StartAsync());
        await Eventually.TrueAsync(() => smtp.Mail.Count > 0 && webhook.Posts.Count > 0);
        egret.Process.Dispose();
        webhook.Answer = _ => 200;
        await smtp.StartAsync();
        await egret.RestartAsync();

        var alerts = await AlertsAsync();
        (string Name, Func<ILookup<string, string>> Ids)[] channels =
        [
            ("mail", () => smtp.Mail.ToLookup(mail => mail.Headers["x-egret-incident"], mail => mail.Headers["message-id"])),
            ("webhook", () => webhook.Posts.ToLookup(post => $"{post.Json["incident_id"]}", post => post.Headers["webhook-id"])),
        ];
        foreach (var (name, ids) in channels)
        {
            for (var waited = Stopwatch.StartNew(); waited.Elapsed.TotalSeconds < 60 && !alerts.TrueForAll(ids().Contains);)
                await Task.Delay(500);
            var got = ids();
            var lost = alerts.Count(alert => !got.Contains(alert));
            var repeated = got.Where(incident => incident.Count() > 1).ToList();
            var changed = repeated.Count(incident => incident.Distinct().Count() > 1);
            report.Figure(
                $"Alerts lost, {name}", $"{lost} of {alerts.Count} ({alerts.Count - manual} from footage)", "0", lost == 0);
            report.Figure(
                $"Repeats with another id, {name}", $"{changed} of {repeated.Count}", "0", changed == 0 && repeated.Count > 0);
        }
    }
}
