using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Egret.Edge.Settings;
using Egret.ImageZmq;
using Egret.Vision;

namespace Egret.Edge.Outposts;

/// <summary>Asks an Egret detector through its DOODS API, which takes a JPEG and so suits a weak link.</summary>
internal sealed class DetectorClient : IDisposable
{
    private const int MostAnswerBytes = 1 << 20;

    // The names that SentinelCam's models have for things that Egret's call otherwise.
    private static readonly Dictionary<string, string> OtherNames = new()
    {
        ["motorbike"] = "motorcycle",
        ["aeroplane"] = "airplane",
        ["sofa"] = "couch",
        ["tvmonitor"] = "tv",
        ["diningtable"] = "dining table",
        ["pottedplant"] = "potted plant",
    };

    private readonly RemoteDetector settings;
    private readonly HttpClient http;

    // The user's name for each label that is asked for.
    private readonly Dictionary<string, string> wanted = [];

    public DetectorClient(RemoteDetector settings, TimeSpan patience)
    {
        this.settings = settings;
        foreach (var label in settings.Labels)
            wanted[label] = wanted[OtherNames.GetValueOrDefault(label, label)] = label;
        http = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false })
        {
            Timeout = patience,
            MaxResponseContentBufferSize = MostAnswerBytes,
        };
        if (settings.Key is { } key)
            http.DefaultRequestHeaders.Add("doods-auth-key", key);
    }

    /// <returns>Boxes in fractions of the picture.</returns>
    /// <exception cref="EdgeException">The detector gave no answer that can be used.</exception>
    public async Task<List<Found>> DetectAsync(byte[] jpeg)
    {
        var least = new JsonObject();
        foreach (var label in wanted.Keys.DefaultIfEmpty("*"))
            least[label] = settings.Confidence * 100;
        var request = new JsonObject { ["detect"] = least, ["data"] = Convert.ToBase64String(jpeg) };
        try
        {
            using var body = new StringContent(request.ToJsonString(), Encoding.UTF8, "application/json");
            using var response = await http.PostAsync(settings.Url, body);
            if (response.StatusCode == System.Net.HttpStatusCode.Unauthorized)
                throw new EdgeException("The detector wants another key. Set detector_key to its auth_key.");
            if (!response.IsSuccessStatusCode)
                throw new EdgeException($"The detector answered {(int)response.StatusCode}.");
            using var answer = JsonDocument.Parse(await response.Content.ReadAsByteArrayAsync());
            var found = answer.RootElement.GetProperty("detections").EnumerateArray().Select(Read);
            return Suppression.KeepBest(
                found.Where(each => each is { Box.Area: > 0, Label.Length: <= ImageZmqProtocol.MaxNameLength }),
                (float)settings.Overlap);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            throw new EdgeException($"The detector cannot be reached: {error.Message.TrimEnd('.')}.");
        }
        catch (Exception error) when (
            error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new EdgeException("The answer is not that of a DOODS API.");
        }
    }

    public void Dispose() => http.Dispose();

    private Found Read(JsonElement detection)
    {
        float Number(string key) => detection.GetProperty(key).GetSingle();
        var label = detection.GetProperty("label").GetString() ?? "";
        var box = new Rect(Number("left"), Number("top"), Number("right"), Number("bottom"));
        return new(wanted.GetValueOrDefault(label, label), Number("confidence") / 100, box.Intersect(Rect.Whole));
    }
}
