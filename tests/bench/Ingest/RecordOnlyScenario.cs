namespace Egret.Bench.Ingest;

/// <summary>
/// What it costs just to record: Egret, a copying ffmpeg per camera, and MediaMTX, all on the same streams at once.
/// </summary>
internal sealed class RecordOnlyScenario : IScenario
{
    private const int Cameras = 4;

    // The runtime recompiles hot code during its first minute, which a recorder that runs for months pays once.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(75);
    private static readonly TimeSpan Span = TimeSpan.FromSeconds(40);

    public string Name => "record-only";

    public async Task RunAsync(Report report)
    {
        var clip = await Clips.BusyAsync();
        using var folder = new TempFolder();
        using var source = await RtspServer.StartAsync();
        var urls = Enumerable.Range(0, Cameras).ToDictionary(index => $"cam{index}", index => source.UrlOf($"cam{index}"));
        foreach (var name in urls.Keys)
            await source.PublishFileAsync(name, clip);

        using var egret = await EgretServer.StartAsync(
            "detect: { enabled: false }\nmotion: { enabled: false }\nrestream: { enabled: false }\ncameras:\n"
            + string.Concat(
                urls.Select(camera => $"  {camera.Key}: {{ ffmpeg: {{ inputs: [{{ path: '{camera.Value}' }}] }} }}\n")));
        using var mediaMtx = StartMediaMtx(folder, urls);
        var copies = urls.Select(camera => StartCopy(folder, camera.Key, camera.Value)).ToList();
        try
        {
            await Task.Delay(WarmUp);
            var cpu = await ProcessTree.CpuMsPerSecondAsync(
                Span, [egret.Process.Id], [.. copies.Select(copy => copy.Id)], [mediaMtx.Id]);
            var written = new[] { egret.Data, folder.PathOf("ffmpeg"), folder.PathOf("mediamtx") }.Select(MegabytesIn).ToList();
            if (written.Min() < 0.8 * written.Max())
                throw new InvalidOperationException($"They did not all record: {string.Join(", ", written)} MB.");

            string Cost(int index) => $"{cpu[index] / Cameras:0.0} ms/s, {cpu[index] / cpu[1]:0.00}×";
            report.Figure("CPU per record-only camera", Cost(0), "≤ 1.5× `ffmpeg -c copy`", met: cpu[0] <= 1.5 * cpu[1]);
            report.Figure("`ffmpeg -c copy`", Cost(1));
            report.Figure("MediaMTX recording", Cost(2));
        }
        finally
        {
            copies.ForEach(copy => copy.Dispose());
        }
    }

    private static ChildProcess StartCopy(TempFolder folder, string name, string url) => new(
        "ffmpeg",
        [
            "-v", "error", "-nostdin", "-rtsp_transport", "tcp", "-i", url, "-c", "copy", "-f", "segment", "-segment_time", "10",
            Path.Combine(Directory.CreateDirectory(folder.PathOf("ffmpeg")).FullName, $"{name}-%d.mp4"),
        ]);

    private static ChildProcess StartMediaMtx(TempFolder folder, Dictionary<string, string> urls) => new(
        Prerequisite.Program("mediamtx"),
        [
            folder.Write("mediamtx.yml", $$"""
                rtsp: false
                rtmp: false
                hls: false
                webrtc: false
                srt: false
                pathDefaults: { record: true, rtspTransport: tcp, recordPath: '{{folder.PathOf("mediamtx")}}/%path/%s-%f' }
                paths: { {{string.Join(", ", urls.Select(camera => $"{camera.Key}: {{ source: '{camera.Value}' }}"))}} }
                """),
        ]);

    private static double MegabytesIn(string folder) =>
        new DirectoryInfo(folder).EnumerateFiles("*", SearchOption.AllDirectories).Sum(file => file.Length) / 1e6;
}
