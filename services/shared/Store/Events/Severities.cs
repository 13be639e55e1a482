using Egret.Config;
using Severity = Egret.Contracts.Severity;

namespace Egret.Store.Events;

public static class Severities
{
    /// <summary>What a camera's review settings make of an object that has entered these zones.</summary>
    public static Severity Of(ReviewConfig review, string label, IReadOnlyCollection<string> entered)
    {
        bool Meets(IReadOnlyList<string> required) => required.Count == 0 || required.Any(entered.Contains);
        var (alerts, detections) = (review.Alerts, review.Detections);
        if (alerts.Enabled && alerts.Labels.Contains(label) && Meets(alerts.RequiredZones))
            return Severity.Alert;
        return detections.Enabled && detections.Labels?.Contains(label) != false && Meets(detections.RequiredZones)
            ? Severity.Detection
            : Severity.Unspecified;
    }
}
