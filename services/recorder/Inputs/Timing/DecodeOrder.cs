namespace Egret.Recorder.Inputs.Timing;

/// <summary>
/// Works out decode times, which RTP does not carry: they are the presentation times, sorted and delayed by the depth
/// of reordering. They always rise and never pass the presentation time, whatever the camera stamps.
/// </summary>
internal sealed class DecodeOrder
{
    private const long LeastStepUs = 1000;

    private readonly PriorityQueue<long, long> waiting = new();

    public long? LastDecodeUs { get; private set; }

    public (long TimeUs, long DecodeUs) Next(long timeUs, int reorder)
    {
        waiting.Enqueue(timeUs, timeUs);
        var decodeUs = waiting.Peek() - ((reorder + 1 - waiting.Count) * LeastStepUs);
        while (waiting.Count > reorder)
            decodeUs = waiting.Dequeue();
        if (LastDecodeUs is { } last)
            decodeUs = Math.Max(decodeUs, last + LeastStepUs);
        LastDecodeUs = decodeUs;
        return (Math.Max(timeUs, decodeUs), decodeUs);
    }
}
