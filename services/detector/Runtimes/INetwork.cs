namespace Egret.Detector.Runtimes;

/// <summary>A model file, opened by one runtime on one device: numbers in, numbers out.</summary>
internal interface INetwork : IDisposable
{
    Graph Graph { get; }

    /// <summary>The outputs last only while <paramref name="read"/> runs.</summary>
    T Run<T>(NetworkInput input, Func<IReadOnlyList<Output>, T> read);
}

/// <param name="Values">Laid out as the graph wants them. For a graph that takes bytes, from 0 to 255.</param>
internal readonly record struct NetworkInput(Memory<float> Values, int Batch, int Width, int Height)
{
    public long[] Shape(Graph graph) => graph.ChannelsLast ? [Batch, Height, Width, 3] : [Batch, 3, Height, Width];

    /// <summary>What DETR models scale their boxes by.</summary>
    public long[] Sizes()
    {
        var (width, height) = (Width, Height);
        return [.. Enumerable.Range(0, Batch).SelectMany(_ => (long[])[width, height])];
    }
}

/// <summary>A model, a runtime or a device cannot do what was asked. The message is a clause, with no full stop.</summary>
internal sealed class InferenceException(string message, Exception? inner = null) : Exception(message, inner);
