using Egret.Config;
using Egret.Vision;

namespace Egret.Decoder.ObjectSearch;

/// <param name="Least">What a find must score to be remembered.</param>
/// <param name="Sure">What it must score for the tracker to report it.</param>
internal sealed record ScoreLevels(float Least, float Sure)
{
    public static ScoreLevels Of(ObjectsConfig objects) => new(
        (float)objects.Filters.Values.Select(filter => filter.MinScore).Append(0.35).Min(),
        (float)objects.Filters.Values.Select(filter => filter.Threshold).Append(new ObjectFilter().Threshold).Max());

    /// <summary>Whether a closer look would tell no more. Only people have no relatives to be mistaken for.</summary>
    public bool Settles(Finding finding) => finding.Score >= Sure && (!finding.PoorView || finding.Label == LabelFamilies.Person);
}
