using Egret.Contracts;
using Egret.Testing.Archive;

namespace Egret.Host.Tests.Playback;

public sealed class StorageVerbTests
{
    [Fact]
    public async Task What_an_upgrade_would_delete_is_sent_as_a_fault_and_goes_when_the_command_confirms()
    {
        using var data = new TempFolder();
        await using var hook = new WebhookServer();
        await hook.StartAsync();
        var beganUs = Microseconds.FromUtc(DateTimeOffset.UtcNow.AddDays(-3));
        using (var recorder = new TestRecorder(data.Root, nowUs: beganUs))
            recorder.Record(await TestClip.MakeAsync(), beganUs, 120);
        int Files() => Directory.GetFiles(data.Root, "*.mp4", SearchOption.AllDirectories).Length;
        var stored = Files();
        using var egret = await EgretServer.StartAsync(
            "record: {continuous: {days: 2}}\n" + $"notifications: {{channels: {{hook: {{webhook: {{url: '{hook.Url}'}}}}}}}}\n" +
            RecordedServer.ConfigOf("door"),
            data.Root);

        var told = (string)(await hook.TakenAsync(1))[0].Json["text"]!;
        var listed = await ChildProcess.RunAsync(Repository.Egret, "storage", "--data", data.Root);
        var id = listed.Split(' ')[0];
        Assert.Contains("2 minutes. All of it was stored under the rules of an earlier version", listed);
        Assert.Contains($"egret storage confirm {id}", told);
        using (var wrong = new ChildProcess(Repository.Egret, ["storage", "confirm", "0badc0de", "--data", data.Root]))
            Assert.Equal((1, stored), (await wrong.WaitForExitAsync(), Files()));

        Assert.Contains(
            "goes ahead", await ChildProcess.RunAsync(Repository.Egret, "storage", "confirm", id, "--data", data.Root));
        await Eventually.TrueAsync(() => Files() == 0);
        Assert.Contains("No deletion is held", await ChildProcess.RunAsync(Repository.Egret, "storage", "--data", data.Root));
    }
}
