namespace Egret.Recorder.Tests.Inputs;

/// <summary>A clip that MediaMTX serves in a loop, under the name cam.</summary>
internal sealed class PublishedCamera(TempFolder folder, RtspServer server, string file) : IDisposable
{
    public RtspServer Server => server;

    public string File => file;

    public string Url => server.UrlOf("cam");

    public static async Task<PublishedCamera> StartAsync(string encoder = TestVideo.H264, string settings = "")
    {
        var folder = new TempFolder();
        var file = await TestVideo.MakeAsync(folder, "clip.mkv", $"{TestVideo.Pattern} {encoder} -t 30");
        var server = await RtspServer.StartAsync(settings);
        await server.PublishFileAsync("cam", file);
        return new(folder, server, file);
    }

    public void Dispose()
    {
        server.Dispose();
        folder.Dispose();
    }
}
