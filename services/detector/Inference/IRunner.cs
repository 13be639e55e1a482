using Egret.Contracts;
using Egret.Vision;
using Google.Protobuf;

namespace Egret.Detector.Inference;

/// <summary>One model on one device: pictures in, boxes out.</summary>
internal interface IRunner : IDisposable
{
    /// <summary>How many pictures one call takes.</summary>
    int MaxBatch { get; }

    /// <exception cref="Runtimes.InferenceException">The device failed.</exception>
    InferenceResults Detect(IReadOnlyList<InferenceRequest> looks);
}

/// <param name="Labels">Empty for all.</param>
internal sealed record InferenceRequest(
    RgbImage Image, float MinScore, IReadOnlyCollection<string> Labels, bool BlendBoxes = false)
{
    public static InferenceRequest Blank(int width, int height) =>
        new(new() { Width = width, Height = height, Planes = UnsafeByteOperations.UnsafeWrap(new byte[3 * width * height]) },
            0.5f, []);

    public bool Wants(string label) => Labels.Count == 0 || Labels.Contains(label);
}

/// <param name="Found">For each picture, best first, in fractions of it.</param>
/// <param name="InNetwork">The time that was not spent on preparing pictures or reading boxes.</param>
internal readonly record struct InferenceResults(IReadOnlyList<List<Found>> Found, TimeSpan InNetwork);
