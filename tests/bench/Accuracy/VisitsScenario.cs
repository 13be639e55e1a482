using Egret.Testing.Scoring;

namespace Egret.Bench.Accuracy;

/// <summary>Scores one half of the labelled visits, and lists those that went wrong.</summary>
internal abstract class VisitsScenario(string name, Part part) : IScenario
{
    public string Name => name;

    public async Task RunAsync(Report report)
    {
        if (!Directory.Exists(Repository.PathOf("../shared/data/objects")))
        {
            report.Figure("Visits", "not run: the pictures and footage are kept outside the repository");
            return;
        }

        List<LabelledClip> clips = [RealClips.Highway, RealClips.CarsFromAbove, .. RealClips.People];
        foreach (var staging in Staging.All)
            clips.Add(await staging.MakeAsync(Cutout.All.Where(cutout => cutout.Part == part)));
        List<VisitOutcome> outcomes = [];
        foreach (var clip in clips.Where(clip => clip.Visits.Any(visit => visit.Part == part)))
            outcomes.AddRange((await clip.ScoreAsync()).Where(outcome => outcome.Visit.Part == part));

        void Share(string figure, IEnumerable<VisitOutcome> among, Func<VisitOutcome, bool> holds, double? target)
        {
            var (count, all) = (among.Count(holds), among.Count());
            report.Figure(
                figure,
                $"{count} of {all} ({(double)count / all:P0})",
                part == Part.HeldOut && target is not null ? $"≥ {target:P0}" : null,
                part == Part.Tuning || !(count < all * target));
        }

        var nameable = outcomes.FindAll(outcome => outcome.Visit.CanBeNamed);
        foreach (var kind in outcomes.GroupBy(outcome => outcome.Visit.Kind).OrderBy(kind => kind.Key))
        {
            Share($"{kind.Key} with an event", kind, outcome => outcome.Event is not null, 0.97);
            Share($"{kind.Key} with the right label", kind.Intersect(nameable), outcome => outcome.IsNamed, null);
        }

        Share("All with the right label", nameable, outcome => outcome.IsNamed, 0.9);
        var events = outcomes.Where(outcome => outcome.Events > 0).Average(outcome => outcome.Events);
        report.Figure("Events for each visit that has any", $"{events:F2}", "≤ 1.15", events <= 1.15);
        foreach (var outcome in outcomes.Where(each => each.Events != 1 || (each.Visit.CanBeNamed && !each.IsNamed)))
            report.Figure("Wrong", $"{outcome}");
    }
}

internal sealed class HeldOutVisits() : VisitsScenario("visits", Part.HeldOut);

internal sealed class TuningVisits() : VisitsScenario("visits-tuning", Part.Tuning);
