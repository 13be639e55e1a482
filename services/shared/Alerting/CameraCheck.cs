using System.Numerics;
using Egret.Config;
using Egret.Contracts;
using Egret.Store.Events;
using Egret.Vision;
using Severity = Egret.Contracts.Severity;

namespace Egret.Alerting;

/// <summary>One way in which a person can pass through a camera's view.</summary>
internal sealed record PersonPath(IReadOnlyList<string> Zones, Severity Severity);

/// <summary>What a camera's own settings make of a person.</summary>
/// <param name="analysis">Gives the detect size, once a frame has come.</param>
/// <param name="isOutpost">Whether a node finds the objects, so that detection and filters here play no part.</param>
internal sealed class CameraCheck(CameraConfig camera, AnalysisStatus? analysis, bool isOutpost)
{
    public const string Person = "person";

    private const int MaskSamples = 40;

    private readonly int? width = analysis is { Width: > 0 } ? analysis.Width : camera.Detect.Width;
    private readonly int? height = analysis is { Height: > 0 } ? analysis.Height : camera.Detect.Height;

    /// <summary>Whether Egret itself looks for objects of any kind.</summary>
    public bool Detects => camera.Detect.Enabled && camera.Motion.Enabled;

    public bool LooksForPeople => isOutpost || (Detects && camera.Objects.Track.Contains(Person));

    public IEnumerable<AlertReason> Reasons()
    {
        if (isOutpost)
            yield break;
        var filter = camera.Objects.Filters.GetValueOrDefault(Person) ?? new();
        var key = $"objects.filters.{Person}";
        if (!camera.Detect.Enabled)
            yield return Choice("Detection is turned off.", "detect.enabled");
        else if (!camera.Motion.Enabled)
            yield return Choice("Motion is turned off, and detection starts from motion.", "motion.enabled");
        else if (!LooksForPeople)
            yield return Choice("The camera does not look for people.", "objects.track");
        else if (CoverAll(camera.Motion.Mask))
            yield return Fault("The motion masks cover the whole picture.", "motion.mask");
        else if (CoverAll([.. camera.Objects.Mask, .. filter.Mask]))
            yield return Fault("The object masks cover the whole picture.", "objects.mask");
        else if (filter.Zones.Count > 0 && !filter.Zones.Any(HasArea))
            yield return Fault($"People count only in {Unusable(filter.Zones)}.", $"{key}.zones");
        else if (filter.Threshold >= 1 || filter.MinScore >= 1)
            yield return Fault("People must score 1, which no model gives.", key);
        else if (filter.MinArea > width * height || filter.MaxArea == 0)
            yield return Fault("No box in this picture has the area that people must have.", key);
    }

    /// <summary>Through no zone, through each one that a person can enter, and through all of them.</summary>
    public List<PersonPath> Paths()
    {
        List<string> open = [.. camera.Zones.Keys.Where(name => HasArea(name) && TakesPeople(name))];
        IEnumerable<List<string>> paths = [[], .. open.Select(name => new List<string> { name }), open];
        return
        [
            .. paths.Select(zones => new PersonPath(zones, Severities.Of(camera.Review, Person, zones)))
                .Where(path => path.Severity != Severity.Unspecified),
        ];
    }

    /// <summary>For a camera on which no walk raises an alert.</summary>
    public AlertReason WhyNoAlert()
    {
        var alerts = camera.Review.Alerts;
        return !alerts.Enabled ? Choice("The camera's alerts are turned off.", "review.alerts.enabled")
            : !alerts.Labels.Contains(Person) ? Choice("People are not among the labels that alert.", "review.alerts.labels")
            : alerts.RequiredZones.Any(HasArea)
                ? Choice("None of the zones that alerts require takes people.", "review.alerts.required_zones")
            : Fault($"Alerts require {Unusable(alerts.RequiredZones)}.", "review.alerts.required_zones");
    }

    private static AlertReason Choice(string message, string key) => new(ReasonKind.Choice, AlertStage.Camera, message, key);

    private static AlertReason Fault(string message, string key) => new(ReasonKind.Fault, AlertStage.Camera, message, key);

    private static string Unusable(IReadOnlyList<string> zones) => zones is [var one]
        ? $"the zone {one}, which is missing, is turned off or has no area"
        : $"the zones {string.Join(", ", zones)}, which are missing, are turned off or have no area";

    private bool HasArea(string zone) => camera.Zones.GetValueOrDefault(zone)?.HasAreaIn(width, height) == true;

    private bool TakesPeople(string zone) =>
        camera.Zones[zone].Objects is var labels && (labels.Count == 0 || labels.Contains(Person));

    private bool CoverAll(IReadOnlyList<Polygon> masks)
    {
        var outlines = masks.Where(mask => !mask.InPixels || (width, height) is (not null, not null))
            .Select(mask => new Outline(mask.ToFractions(width ?? 1, height ?? 1))).ToList();
        var steps = Enumerable.Range(0, MaskSamples).Select(step => (step + 0.5f) / MaskSamples);
        return steps.All(y => steps.All(x => outlines.Exists(outline => outline.Contains(new Vector2(x, y)))));
    }
}
