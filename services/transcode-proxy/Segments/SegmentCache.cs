namespace Egret.TranscodeProxy.Segments;

/// <param name="TranscodesPending">Those that run, or wait for their turn.</param>
internal sealed record CacheStats(
    int Entries, long SizeBytes, long MaxBytes, long Hits, long Misses, int TranscodesPending = 0, long TranscodesStarted = 0);

/// <summary>Transcoded segments in memory, up to a number of bytes. The least recently used goes first.</summary>
internal sealed class SegmentCache(long maxBytes)
{
    private readonly Lock gate = new();
    private readonly Dictionary<SegmentKey, LinkedListNode<(SegmentKey Key, byte[] Bytes)>> index = [];
    private readonly LinkedList<(SegmentKey Key, byte[] Bytes)> byUse = [];
    private long sizeBytes, hits, misses;

    public CacheStats Stats
    {
        get
        {
            lock (gate)
                return new(index.Count, sizeBytes, maxBytes, hits, misses);
        }
    }

    public bool Contains(SegmentKey key)
    {
        lock (gate)
            return index.ContainsKey(key);
    }

    public byte[]? Find(SegmentKey key)
    {
        lock (gate)
        {
            if (!index.TryGetValue(key, out var entry))
            {
                misses++;
                return null;
            }

            hits++;
            byUse.Remove(entry);
            byUse.AddLast(entry);
            return entry.Value.Bytes;
        }
    }

    public void Add(SegmentKey key, byte[] bytes)
    {
        lock (gate)
        {
            if (bytes.Length > maxBytes || index.ContainsKey(key))
                return;
            index[key] = byUse.AddLast((key, bytes));
            for (sizeBytes += bytes.Length; sizeBytes > maxBytes; byUse.RemoveFirst())
            {
                var oldest = byUse.First!.Value;
                index.Remove(oldest.Key);
                sizeBytes -= oldest.Bytes.Length;
            }
        }
    }
}
