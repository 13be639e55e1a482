using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Egret.ClipApi.Playback;

/// <summary>The way out for all media, wherever it comes from, so that none leaves without its audit row.</summary>
internal sealed class AuditedResponse(HttpContext context)
{
    /// <summary>Runs before the first byte is sent.</summary>
    public Func<Task>? OnBegin { get; init; }

    /// <summary>Is given the SHA-256 and the size of a whole body, before the client can know that it has all of it.</summary>
    public Func<string, long, Task>? OnWhole { get; init; }

    public string? FileName { get; init; }

    public HttpRequest Request => context.Request;

    public CancellationToken Aborted => context.RequestAborted;

    /// <summary>Each is good until the next is asked for.</summary>
    public static async IAsyncEnumerable<ReadOnlyMemory<byte>> Chunks(
        Stream stream,
        [EnumeratorCancellation] CancellationToken ct)
    {
        var buffer = new byte[64 << 10];
        for (int count; (count = await stream.ReadAsync(buffer, ct)) > 0;)
            yield return buffer.AsMemory(0, count);
    }

    public Task SendAsync(string type, string text) => SendAsync(type, Encoding.UTF8.GetBytes(text));

    public Task SendAsync(string type, ReadOnlyMemory<byte> bytes) =>
        SendAsync(type, bytes.Length, new[] { bytes }.ToAsyncEnumerable());

    public async Task SendAsync(string type, long? length, IAsyncEnumerable<ReadOnlyMemory<byte>> body)
    {
        var (response, sent) = (context.Response, 0L);
        using var hash = OnWhole is null ? null : IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Task WholeAsync() => OnWhole?.Invoke(Convert.ToHexStringLower(hash!.GetCurrentHash()), sent) ?? Task.CompletedTask;

        (response.ContentType, response.ContentLength) = (type, length);
        if (FileName is not null)
        {
            var disposition = new ContentDispositionHeaderValue("attachment");
            disposition.SetHttpFileName(FileName);
            response.Headers.ContentDisposition = disposition.ToString();
        }

        await foreach (var chunk in body)
        {
            if (sent == 0 && OnBegin is not null)
                await OnBegin();
            hash?.AppendData(chunk.Span);
            if ((sent += chunk.Length) == length)
                await WholeAsync();
            await response.Body.WriteAsync(chunk, Aborted);
        }

        if (length is null)
            await WholeAsync();
    }
}
