using System.Security.Cryptography;
using Egret.Os;
using Egret.Platform;

namespace Egret.Detector.Models;

/// <summary>A model that its makers offer for download.</summary>
public sealed record PublishedModel(string FileName, Uri Folder, string Sha256)
{
    public static PublishedModel Default { get; } = new(
        "yolox_nano.onnx",
        new("https://github.com/Megvii-BaseDetection/YOLOX/releases/download/0.1.1rc0/"),
        "c789161ed43c8269fcd4e67c67eeeb4e80c622da2eb296a20bc6007bd18a0b7d");
}

/// <summary>Finds the default model, for a config that names none.</summary>
/// <param name="source">The folder or URL in <c>EGRET_MODELS</c>, which rules out the publisher's download.</param>
public sealed class ModelFinder(PublishedModel model, string? source, string cache)
{
    private const int MaxBytes = 256 << 20;

    private Uri? Mirror =>
        Uri.TryCreate(source?.TrimEnd('/') + "/", UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url : null;

    private string? Folder => Mirror is null ? source : null;

    public static ModelFinder ForDefault(string cache) =>
        new(
            PublishedModel.Default,
            Environment.GetEnvironmentVariable("EGRET_MODELS") is { Length: > 0 } source ? source : null,
            cache);

    /// <returns>The path of the file.</returns>
    public async Task<string> FindAsync(CancellationToken ct) => FindHere() ?? (Folder is null || Folder == cache
        ? await DownloadAsync(Mirror, ct)
        : throw new UserErrorException(
            $"There is no model: {Folder}, named by EGRET_MODELS, holds no {model.FileName}. Put it there."));

    /// <returns>Null if it would have to be downloaded.</returns>
    public string? FindHere() =>
        new[] { Folder, cache }.OfType<string>().Select(each => Path.Combine(each, model.FileName)).FirstOrDefault(File.Exists);

    private async Task<string> DownloadAsync(Uri? mirror, CancellationToken ct)
    {
        var url = new Uri(mirror ?? model.Folder, model.FileName);
        var path = Path.Combine(cache, model.FileName);
        try
        {
            using var handler = new SocketsHttpHandler { ConnectTimeout = TimeSpan.FromSeconds(10) };
            using var http = new HttpClient(handler)
            {
                MaxResponseContentBufferSize = MaxBytes,
                Timeout = TimeSpan.FromMinutes(5),
            };
            var bytes = await http.GetByteArrayAsync(url, ct);
            // A mirror is the user's own, and may hold another export. It must at least not be a web page.
            if (mirror is null ? Convert.ToHexStringLower(SHA256.HashData(bytes)) != model.Sha256 : bytes is not [0x08, ..])
                throw new IOException("what came is not the expected file");
            Directory.CreateDirectory(cache);
            AtomicFile.Write(path, bytes, draft: $"{path}.part");
            return path;
        }
        catch (Exception error) when (error is HttpRequestException or IOException or UnauthorizedAccessException
            || (error is OperationCanceledException && !ct.IsCancellationRequested))
        {
            throw new UserErrorException(
                $"There is no model: {url.Scheme}://{url.Authority}{url.AbsolutePath} could not be fetched "
                + $"({error.Message.TrimEnd('.')}). " +
                $"Put that file in {cache}, or set model.path.");
        }
    }
}
