using System.Runtime.CompilerServices;
using Egret.Contracts;
using Grpc.Core;

namespace Egret.Decoder.Pictures;

/// <summary>Fetches packets for a picture that the decoder holds nothing of.</summary>
internal sealed class RecorderMedia(RecorderService.RecorderServiceClient live, FootageService.FootageServiceClient footage)
{
    // The recorder sends what it has kept in batches of about a megabyte, so a small one is the last.
    private const int FullBatchBytes = 500_000;
    private const int MaxBatches = 16;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    /// <summary>
    /// A format, and the packets from a keyframe up to a time, or with none up to now. Empty if the camera is offline.
    /// </summary>
    public async Task<List<MediaItem>> LeadingToAsync(string camera, long? timeUs, CancellationToken ct)
    {
        if (timeUs is { } past)
            return await RecordedAsync(camera, past, past + 1, ct).ToListAsync(ct);

        List<MediaItem> items = [];
        using var call = live.Subscribe(
            new() { Camera = camera, Role = InputRole.Detect },
            deadline: DateTime.UtcNow + Patience,
            cancellationToken: ct);
        try
        {
            await foreach (var batch in call.ResponseStream.ReadAllAsync(ct).Take(MaxBatches))
            {
                if (batch.Items.Any(item => item.Interruption is not null))
                    return [];
                items.AddRange(batch.Items);
                if (batch.CalculateSize() < FullBatchBytes && items.Exists(item => item.Packet is not null))
                    break;
            }
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.DeadlineExceeded)
        {
            // A camera that is still connecting sends nothing at all.
        }

        return items;
    }

    /// <summary>Formats and packets, from the keyframe at or before the start.</summary>
    public async IAsyncEnumerable<MediaItem> RecordedAsync(
        string camera, long startUs, long endUs, [EnumeratorCancellation] CancellationToken ct)
    {
        var range = new FootageRange { Camera = camera, StartUs = startUs, EndUs = endUs };
        using var stored = footage.ReadPackets(range, cancellationToken: ct);
        await foreach (var item in stored.ResponseStream.ReadAllAsync(ct).SelectMany(batch => batch.Items))
            yield return item;
    }
}
