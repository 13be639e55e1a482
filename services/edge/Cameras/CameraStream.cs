using Egret.Edge.Pictures;

namespace Egret.Edge.Cameras;

/// <summary>A running camera.</summary>
/// <param name="LeadBytes">What comes before each frame, and is passed over.</param>
/// <param name="Facts">What the camera told of itself.</param>
internal sealed record CameraStream(CameraProcess Process, Layout Layout, int LeadBytes, string Facts = "") : IDisposable
{
    public bool HasVideoRange { get; init; }

    public void Read(Picture picture, TimeSpan patience, CancellationToken ct)
    {
        Process.Fill(picture.Bytes.AsSpan(0, LeadBytes), patience, ct);
        Process.Fill(picture.Bytes, patience, ct);
        if (HasVideoRange)
            VideoRange.Stretch(picture);
    }

    public void Dispose() => Process.Dispose();
}
