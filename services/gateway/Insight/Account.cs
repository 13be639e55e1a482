using System.Text.Json;
using Egret.Contracts;
using Egret.Store.ObservationLog;

namespace Egret.Gateway.Insight;

/// <summary>What a camera saw in a range of time, and what became of it.</summary>
/// <param name="Analysed">The seconds in which a frame was analysed.</param>
internal sealed record Account(List<double> Analysed, List<MotionPatch> Motion, List<JudgedObject> Objects)
{
    public static Account Of(IReadOnlyList<ObservationLogPage> pages, long afterUs, long beforeUs)
    {
        bool Within(long timeUs) => timeUs >= afterUs && timeUs < beforeUs;
        return new(
            [.. pages.SelectMany(page => page.AnalysedUs()).Where(Within).Distinct().Select(Microseconds.ToSeconds)],
            [
                .. pages.SelectMany(page => page.Patches()).Where(patch => Within(patch.TimeUs))
                    .Select(patch => new MotionPatch(Microseconds.ToSeconds(patch.TimeUs), Sides(patch.Box))),
            ],
            [.. pages.SelectMany(page => page.ReadNotes()).Where(note => Within(note.TimeUs)).Select(Describe)]);
    }

    private static JudgedObject Describe(Note note) => new(
        Microseconds.ToSeconds(note.TimeUs),
        note.Label,
        Rounded(note.Score),
        Sides(note.Box),
        JsonNamingPolicy.SnakeCaseLower.ConvertName(note.Verdict.ToString()),
        SettingOf(note),
        note.HasMeasured ? Rounded(note.Measured) : null,
        note.HasLimit ? Rounded(note.Limit) : null,
        [.. note.Zones],
        note.EventId is "" ? null : note.EventId);

    private static string? SettingOf(Note note)
    {
        string filter = $"objects.filters.{note.Label}", zone = $"zones.{note.Zones.FirstOrDefault()}";
        return note.Verdict switch
        {
            Verdict.NotTracked => "objects.track",
            Verdict.TooSmall => $"{filter}.min_area",
            Verdict.TooLarge => $"{filter}.max_area",
            Verdict.TooNarrow => $"{filter}.min_ratio",
            Verdict.TooWide => $"{filter}.max_ratio",
            Verdict.Masked => "objects.mask",
            Verdict.MaskedForLabel => $"{filter}.mask",
            Verdict.OutsideFilterZones => $"{filter}.zones",
            Verdict.LowScore => $"{filter}.min_score",
            Verdict.BelowThreshold => $"{filter}.threshold",
            Verdict.TooBrief => "detect.min_initialized",
            Verdict.AlertsOff => "review.alerts.enabled",
            Verdict.NotAnAlertLabel => "review.alerts.labels",
            Verdict.OutsideRequiredZones => "review.alerts.required_zones",
            Verdict.ZoneObjects => $"{zone}.objects",
            Verdict.ZoneFilter => $"{zone}.filters.{note.Label}",
            Verdict.ZoneInertia => $"{zone}.inertia",
            Verdict.ZoneLoitering => $"{zone}.loitering_time",
            Verdict.Stationary => "detect.stationary.threshold",
            Verdict.JoinedAlert => "review.alerts.cutoff_time",
            _ => null,
        };
    }

    private static double[] Sides(Box box) =>
        [Rounded(box.Left), Rounded(box.Top), Rounded(box.Right - box.Left), Rounded(box.Bottom - box.Top)];

    private static double Rounded(float value) => Math.Round(value, 4);
}

internal sealed record MotionPatch(double Time, double[] Box);

/// <param name="Setting">The camera's config key behind the verdict.</param>
internal sealed record JudgedObject(
    double Time,
    string Label,
    double Score,
    double[] Box,
    string Verdict,
    string? Setting,
    double? Measured,
    double? Limit,
    string[] Zones,
    string? EventId);
