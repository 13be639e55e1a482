namespace Egret.Testing;

/// <summary>MediaMTX on loopback, with ffmpeg publishers as its cameras.</summary>
public sealed class RtspServer : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly List<ChildProcess> publishers = [];

    private RtspServer(int port, string settings)
    {
        Port = port;
        Process = new(Prerequisite.Program("mediamtx"), [folder.Write("mediamtx.yml", $"""
            rtspAddress: 127.0.0.1:{port}
            rtspTransports: [tcp]
            rtmp: {settings.Contains("rtmpAddress", StringComparison.Ordinal).ToString().ToLowerInvariant()}
            hls: false
            webrtc: false
            srt: false
            {settings}
            paths:
              all_others:
            """)]);
    }

    public int Port { get; }

    public ChildProcess Process { get; }

    /// <param name="settings">More top-level keys of MediaMTX's config.</param>
    public static async Task<RtspServer> StartAsync(string settings = "", int? port = null)
    {
        var server = new RtspServer(port ?? Loopback.FreePort(), settings);
        try
        {
            await Eventually.TrueAsync(() => server.Process.HasExited
                ? throw new InvalidOperationException(server.Process.Log)
                : Loopback.IsListeningAsync(server.Port));
            return server;
        }
        catch
        {
            server.Dispose();
            throw;
        }
    }

    public string UrlOf(string name) => $"rtsp://127.0.0.1:{Port}/{name}";

    /// <summary>Plays a file in a loop, in real time, untouched.</summary>
    public Task<ChildProcess> PublishFileAsync(string name, string file) =>
        PublishAsync(name, "-re", "-stream_loop", "-1", "-i", file, "-c", "copy");

    /// <summary>Runs ffmpeg with these arguments, and returns once the stream can be read.</summary>
    public async Task<ChildProcess> PublishAsync(string name, params string[] arguments)
    {
        int Announcements() => Process.Log.Split($"is publishing to path '{name}'").Length;
        var before = Announcements();
        var publisher = new ChildProcess(
            Prerequisite.Program("ffmpeg"),
            ["-v", "error", "-nostdin", .. arguments, "-f", "rtsp", "-rtsp_transport", "tcp", UrlOf(name)]);
        publishers.Add(publisher);
        await Eventually.TrueAsync(() =>
            Announcements() > before || (publisher.HasExited ? throw new InvalidOperationException(publisher.Log) : false));
        return publisher;
    }

    public void Dispose()
    {
        publishers.ForEach(publisher => publisher.Dispose());
        Process.Dispose();
        folder.Dispose();
    }
}
