using System.Diagnostics;
using Egret.Contracts;
using Egret.Testing.Archive;

namespace Egret.Bench.Storage;

/// <summary>How soon a clip starts, with the recordings in the page cache for Egret and ffmpeg alike.</summary>
internal sealed class FirstByteScenario : IScenario
{
    private const long Noon = TestRecorder.Noon / Microseconds.PerSecond;
    private const int Rounds = 200;

    public string Name => "first-byte";

    public async Task RunAsync(Report report)
    {
        using var folder = new TempFolder();
        using (var recorder = new TestRecorder(folder.Root))
        {
            recorder.Record(await TestClip.ReadAsync(await Clips.BusyAsync()), TestRecorder.Noon, 3660, "cam0");
            await recorder.IndexAsync();
        }

        using var egret = await EgretServer.StartAsync(
            Recordings.ConfigOf(["rtsp://127.0.0.1:9/unused"], enabled: false), folder.Root);
        List<double> brief = [], hour = [], picture = [];
        for (var round = 0; round < 2 * Rounds; round++)
        {
            // The first half warms the program up. Each round starts elsewhere, so that nothing can be remembered.
            var start = Noon + (round * 0.1);
            brief.Add(await MillisecondsAsync(egret, start, 10, bytes: 1));
            hour.Add(await MillisecondsAsync(egret, start, 3600, bytes: 1));
        }

        // The tables of an hour at 15 frames a second take 1.1 MB.
        for (var round = 0; round < 10; round++)
            picture.Add(await MillisecondsAsync(egret, Noon + round, 3600, bytes: 1_500_000));

        var list = folder.Write(
            "list.txt", string.Concat(Recordings.FilesOf(folder.Root, "cam0").Take(60).Select(file => $"file '{file}'\n")));
        List<double> concat = [];
        for (var round = 0; round < 5; round++)
            concat.Add(await ConcatMillisecondsAsync(list));

        var (briefMs, hourMs, concatMs) = (Median(brief.Skip(Rounds)), Median(hour.Skip(Rounds)), Median(concat));
        report.Figure(
            "First byte of a 1-hour clip, against a 10 s clip",
            $"{hourMs / briefMs:0.00}× ({hourMs:0.00} ms, {briefMs:0.00} ms)",
            "≤ 2×",
            hourMs <= 2 * briefMs);
        report.Figure(
            "The same, against the first byte of an ffmpeg concat into a pipe",
            $"{hourMs / concatMs:0.000}× ({concatMs:0} ms)",
            "≤ 0.1×",
            hourMs <= 0.1 * concatMs);
        report.Figure("Its tables and first picture", $"{Median(picture):0} ms");
    }

    private static double Median(IEnumerable<double> values) => Report.Percentile(values, 0.5);

    private static async Task<double> MillisecondsAsync(EgretServer egret, double start, int seconds, int bytes)
    {
        // Bounded, so that sending the rest does not run into the next measurement.
        using var request = new HttpRequestMessage(HttpMethod.Get, $"/api/cam0/start/{start}/end/{start + seconds}/clip.mp4");
        request.Headers.Range = new(0, bytes - 1);
        var clock = Stopwatch.StartNew();
        using var response = (await egret.Http.SendAsync(request)).EnsureSuccessStatusCode();
        return clock.Elapsed.TotalMilliseconds;
    }

    private static async Task<double> ConcatMillisecondsAsync(string list)
    {
        string[] arguments =
        [
            "-v", "error", "-nostdin", "-f", "concat", "-safe", "0", "-i", list,
            "-c", "copy", "-movflags", "frag_keyframe+empty_moov", "-f", "mp4", "-",
        ];
        var clock = Stopwatch.StartNew();
        using var ffmpeg = Process.Start(new ProcessStartInfo("ffmpeg", arguments) { RedirectStandardOutput = true })!;
        await ffmpeg.StandardOutput.BaseStream.ReadExactlyAsync(new byte[1]);
        var elapsed = clock.Elapsed.TotalMilliseconds;
        ffmpeg.Kill();
        await ffmpeg.WaitForExitAsync();
        return elapsed;
    }
}
