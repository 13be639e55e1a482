using System.Globalization;
using Egret.Edge.Settings;

namespace Egret.Edge.Pictures;

/// <summary>
/// Draws detectors' boxes and times on a copy of each picture that leaves, so that no detector sees them change.
/// </summary>
internal sealed class OverlayPainter(IReadOnlyList<DetectorSettings> detectors, Layout layout)
{
    private readonly Picture? copy = detectors.Any(each => each.RoiPen is not null || each.Stamp is not null)
        ? new(layout)
        : null;

    /// <returns>A picture that is good until the next call.</returns>
    public Picture Mark(Picture picture)
    {
        if (copy is null)
            return picture;
        picture.Bytes.CopyTo(copy.Bytes, 0);
        copy.Time = picture.Time;
        foreach (var detector in detectors)
        {
            if (detector.RoiPen is { } pen)
                Drawing.Box(copy, layout.AreaOf(detector.RoiPercent), pen);
            if (detector.Stamp is not { } stamp)
                continue;
            var text = picture.Time.ToString("yyyy-MM-dd HH:mm:ss.ffffff", CultureInfo.InvariantCulture);
            Drawing.Text(
                copy,
                text,
                (int)(stamp.Left * layout.Width / 100),
                (int)(stamp.Baseline * layout.Height / 100),
                stamp.FontScale,
                stamp.Pen);
        }

        return copy;
    }
}
