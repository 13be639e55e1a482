using Egret.ClipApi.Http;
using Egret.ClipApi.Stores;
using Egret.ClipApi.Tokens;
using Egret.Contracts;
using static System.FormattableString;

namespace Egret.ClipApi.Playback;

/// <summary>ffmpeg's filters for the caption in a download's corner: the store, the camera, the time, and the receipt.</summary>
internal static class Overlay
{
    // Each is a filter of its own, and one argument may have 128 KB.
    private const int MostStretches = 400;
    private const int LongestLine = 90;

    public static string Filters(Shop shop, ClipOrder order, IList<ClipStretch> stretches)
    {
        if (stretches.Count > MostStretches)
            throw new ClipRefusalException(409, "too_many_gaps", "The window has too many gaps to caption. Add ?overlay=0.");

        var camera = shop.Cameras?.FirstOrDefault(each => each.Name == order.Camera)?.DisplayName ?? order.Camera;
        string[] lines = [Line(order.ReceiptId, order.UserName ?? order.UserId, order.ReasonCode), Line(shop.Name, camera)];
        var captions = lines.Where(line => line.Length > 0).Select((line, row) => $"{Draw(row + 1, line)}:expansion=none");

        // Gaps are left out of the clip, so its clock is set anew for each stretch.
        var clocks = stretches.Select((stretch, i) =>
        {
            var from = i == 0 ? -1 : Microseconds.ToSeconds(stretch.PositionUs) - 0.001;
            var until = i + 1 < stretches.Count ? Microseconds.ToSeconds(stretches[i + 1].PositionUs) - 0.001 : 1e6;
            var time = Invariant($"%{{pts:gmtime:{Microseconds.ToSeconds(stretch.TimeUs - stretch.PositionUs) + 0.001:F3}}} UTC");
            return Draw(0, time) + Invariant($":enable='gte(t,{from:F3})*lt(t,{until:F3})'");
        });
        return string.Join(',', captions.Concat(clocks));
    }

    private static string Line(params string?[] parts)
    {
        var text = string.Join(" · ", parts.OfType<string>()).EnumerateRunes().Take(LongestLine);
        return string.Concat(text.Select(rune => System.Text.Rune.IsControl(rune) ? " " : rune.ToString())).Trim();
    }

    /// <param name="row">From the bottom.</param>
    private static string Draw(int row, string text) =>
        $"drawtext=font=Sans:fontsize=h/30:fontcolor=white:box=1:boxcolor=black@0.6:boxborderw=3:x=h/60:y=h-{row + 1}*h/22" +
        $":text={Escape(Escape(text))}";

    // ffmpeg takes one backslash off as it splits the filters, and another as it splits a filter's options.
    private static string Escape(string text) =>
        string.Concat(
            text.Select(letter => char.IsAscii(letter) && !char.IsAsciiLetterOrDigit(letter) ? $"\\{letter}" : $"{letter}"));
}
