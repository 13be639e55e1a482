using Egret.Contracts;
using Grpc.Core;

namespace Egret.Platform.Rpc;

/// <summary>Reads the footage service's streamed answers.</summary>
public static class FootageCalls
{
    public static Task<List<RecordingInfo>> PlayableRecordingsAsync(
        this FootageService.FootageServiceClient footage, FootageRange range, CallOptions options) =>
        footage.RecordingsAsync(new(range) { PlayableOnly = true }, options);

    public static async Task<List<RecordingInfo>> RecordingsAsync(
        this FootageService.FootageServiceClient footage, FootageRange range, CallOptions options)
    {
        using var call = footage.ListRecordings(range, options);
        return await call.ResponseStream.ReadAllAsync().SelectMany(page => page.Recordings).ToListAsync();
    }

    /// <summary>Reads the header, and then gives the bytes.</summary>
    public static async Task<(ClipHeader Header, IAsyncEnumerable<ReadOnlyMemory<byte>> Body)> OpenAsync(
        this AsyncServerStreamingCall<ClipPart> call)
    {
        await call.ResponseStream.MoveNext();
        return (call.ResponseStream.Current.Header, call.ResponseStream.ReadAllAsync().Select(part => part.Data.Memory));
    }
}
