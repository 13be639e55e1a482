using System.Net;
using Egret.Contracts;
using Egret.Recorder.Inputs.Ffmpeg;
using Egret.Recorder.Inputs.Video;

namespace Egret.Recorder.Inputs.Http;

/// <summary>Reads MJPEG, and polls a URL that gives one JPEG. Neither has a clock, so a frame's time is its arrival.</summary>
internal static class HttpReader
{
    private const int MostRedirects = 5;
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);

    public static async Task ReadAsync(CameraUrl url, Connection connection, FfmpegReader ffmpeg, CancellationToken ct)
    {
        var login = new CurrentLogin();
        using var client = new HttpClient(new SocketsHttpHandler
        {
            Credentials = login,
            AllowAutoRedirect = false,
            UseProxy = false,
            MaxResponseDrainSize = 0,
            SslOptions = CameraTls.Options(),
        });
        var (framer, splitter, started) =
            (new VideoFramer(VideoCodec.Mjpeg), new JpegSplitter(), connection.Clock.GetTimestamp());
        var buffer = new byte[64 << 10];
        void OnPicture(ReadOnlySpan<byte> jpeg)
        {
            if (framer.Read(jpeg) is not { } frame)
                return;
            connection.AddVideo(
                frame, (long)connection.Clock.GetElapsedTime(started).TotalMicroseconds, connection.Clock.NowUs());
            connection.Publish();
        }

        while (true)
        {
            using var response = await GetAsync(client, url, login, ct);
            connection.Reached = true;
            var type = response.Content.Headers.NonValidated.TryGetValues("Content-Type", out var header)
                ? header.ToString()
                : "";
            bool Is(string kind) => type.Contains(kind, StringComparison.OrdinalIgnoreCase);
            if (Is("text/html"))
                throw InputException.Unusable("The URL names a web page. Use the address of the video stream itself.");

            var body = await response.Content.ReadAsStreamAsync(ct);
            var count = await body.ReadAtLeastAsync(buffer, 16, throwOnEndOfStream: false, ct);
            var start = buffer.AsSpan(0, count);
            if (!Is("multipart/") && !Is("jpeg") && start is not ([0xFF, 0xD8, ..] or [(byte)'-', (byte)'-', ..]))
            {
                var isFile = response.Content.Headers.ContentLength is > 0 and < int.MaxValue && start.IndexOf("#EXTM3U"u8) < 0;
                response.Dispose();
                await ffmpeg.ReadUrlAsync(url, paced: isFile, connection, ct);
                return;
            }

            var isStream = start is not [0xFF, 0xD8, ..];
            for (; count > 0; count = await body.ReadAsync(buffer, ct))
                splitter.Add(buffer.AsSpan(0, count), OnPicture);
            if (isStream)
                return;
            await Task.Delay(PollInterval, connection.Clock, ct);
        }
    }

    private static async Task<HttpResponseMessage> GetAsync(
        HttpClient client, CameraUrl url, CurrentLogin login, CancellationToken ct)
    {
        for (var redirects = 0; redirects <= MostRedirects;)
        {
            login.Value = url.Logins.ElementAtOrDefault(login.Reading);
            var response = await client.GetAsync(url.Address, HttpCompletionOption.ResponseHeadersRead, ct);
            if (response.IsSuccessStatusCode)
                return response;
            response.Dispose();
            if ((int)response.StatusCode is >= 300 and < 400 && response.Headers.Location is { } location)
                (url, redirects) = (url.RedirectedTo(location.OriginalString), redirects + 1);
            else if (response.StatusCode != HttpStatusCode.Unauthorized || ++login.Reading >= url.Logins.Count)
                throw InputException.FromStatus((int)response.StatusCode);
        }

        throw InputException.Unusable("The camera redirects without end. Check the path in its URL.");
    }

    private sealed class CurrentLogin : ICredentials
    {
        public int Reading { get; set; }

        public Login? Value { get; set; }

        public NetworkCredential? GetCredential(Uri uri, string authType) =>
            Value is null ? null : new(Value.User, Value.Password);
    }
}
