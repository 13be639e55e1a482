using Egret.Contracts;

namespace Egret.Tracker.Rules;

/// <summary>A rule's answer, with what it compared.</summary>
internal sealed record RuleResult(Verdict Verdict, double? Measured = null, double? Limit = null)
{
    public IReadOnlyList<string> Zones { get; init; } = [];
}
