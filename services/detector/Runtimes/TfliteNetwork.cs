using System.Collections.Concurrent;
using Egret.Config;

namespace Egret.Detector.Runtimes;

/// <summary>A model in TensorFlow Lite. An interpreter runs one picture at a time, so each call at once gets its own.</summary>
internal sealed class TfliteNetwork : INetwork
{
    private readonly ConcurrentStack<TfliteInterpreter> idle = [];
    private readonly string path;
    private readonly Coral? coral;

    public TfliteNetwork(string path, ModelTraits traits, Coral? coral = null)
    {
        if (!IsInstalled)
            throw new InferenceException("the TensorFlow Lite C library is not installed");
        (this.path, this.coral) = (path, coral);
        var first = new TfliteInterpreter(path, coral);
        try
        {
            Graph = Graph.Of(first.Inputs(), first.Outputs(), new Dictionary<string, string>(), traits);
            idle.Push(first);
        }
        catch
        {
            first.Dispose();
            throw;
        }
    }

    public static bool IsInstalled => OptionalLibraries.Has(OptionalLibraries.Tflite);

    public Graph Graph { get; }

    /// <summary>Such a file is one operator that only a Coral has.</summary>
    public static bool IsForCoral(string path) => File.ReadAllBytes(path).AsSpan().IndexOf("edgetpu-custom-op"u8) >= 0;

    public T Run<T>(NetworkInput input, Func<IReadOnlyList<Output>, T> read)
    {
        var interpreter = idle.TryPop(out var spare) ? spare : new(path, coral);
        try
        {
            return read(interpreter.Run(input.Values.Span));
        }
        finally
        {
            idle.Push(interpreter);
        }
    }

    public void Dispose()
    {
        while (idle.TryPop(out var interpreter))
            interpreter.Dispose();
    }
}
