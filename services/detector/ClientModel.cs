using Egret.Contracts;
using Egret.Detector.Devices;
using Egret.Detector.Models;
using Egret.Vision;

namespace Egret.Detector;

/// <summary>The model that an outside client has named. Such clients together get one caller's share of the devices.</summary>
public sealed class ClientModel
{
    private readonly ServedModel model;
    private readonly DevicePool pool;
    private readonly DetectorCaller caller;

    internal ClientModel(ServedModel model, DevicePool pool, DetectorCaller caller) =>
        (this.model, this.pool, this.caller) = (model, pool, caller);

    /// <summary>The size to bring a picture to before <see cref="DetectAsync"/>.</summary>
    public (int Width, int Height) SizeFor(int width, int height) => pool.FormOf(model).Model.SizeFor(width, height);

    /// <param name="labels">Empty for all.</param>
    public async Task<(List<Found> Found, TimeSpan Took)> DetectAsync(
        RgbImage image, float minScore, IReadOnlyCollection<string> labels, CancellationToken ct)
    {
        var outcome = await pool.DetectAsync(model, new(image, Math.Max(minScore, DetectorRpc.LowestScore), labels), caller, ct);
        return (outcome.Found, outcome.Took);
    }
}
