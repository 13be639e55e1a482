using Egret.Contracts;
using Egret.Recorder.Storage;
using Egret.Store.Retention;

namespace Egret.Recorder.Retention;

/// <summary>What retention tells an admin.</summary>
internal static class RetentionMessages
{
    private const int MostNamed = 4;

    public static string Size(double bytes) => bytes switch
    {
        >= 1e12 => $"{bytes / 1e12:0.##} TB",
        >= 1e9 => $"{bytes / 1e9:0.#} GB",
        >= 1e6 => $"{bytes / 1e6:0.#} MB",
        _ => $"{bytes / 1e3:0} kB",
    };

    public static string Length(long us) => us switch
    {
        >= 2 * Us.Day => Counted((double)us / Us.Day, "day"),
        >= 2 * Us.Hour => Counted((double)us / Us.Hour, "hour"),
        >= Us.Minute => Counted(Math.Round((double)us / Us.Minute), "minute"),
        _ => Counted(Math.Ceiling((double)us / Us.Second), "second"),
    };

    /// <param name="inherited">The part of what is held that was stored before the upgrade, under other rules.</param>
    public static string Held(RetentionState state, DiskSpace space, FootageTotals held, FootageTotals inherited, long takenBytes)
    {
        List<string> sentences = [];
        if (state.HasPendingChange)
            sentences.Add($"The config now asks for {Changes(state, space)}.");
        if (takenBytes > 0)
        {
            sentences.Add(
                $"Another program, or other files, have taken {Size(takenBytes)} that recordings had, and the disk has " +
                $"{Size(space.FreeBytes)} free where it should have {Size(state.InForce.ReserveBytes(space))}.");
        }

        if (sentences.Count == 0)
            sentences.Add("The config's days now apply to footage that an earlier version would have kept.");
        var alerts = held.AlertUs > 0 ? $", {Length(held.AlertUs)} of it with alerts" : "";
        if (held.Count > 0)
            sentences.Add($"That would delete {Size(held.SizeBytes)} of footage at once: {Length(held.LengthUs)}{alerts}.");
        if (space.FreeBytes + held.SizeBytes < state.Wanted.ReserveBytes(space) || held.Count == 0)
            sentences.Add("It would leave no room for more than the last minutes.");
        if (inherited.Count > 0)
        {
            sentences.Add(
                $"{(inherited.Count == held.Count ? "All" : Size(inherited.SizeBytes))} of it was stored under the rules of an " +
                "earlier version, and waits for an admin however long that takes. Once that is confirmed, the rest of the " +
                "footage from that time expires by today's rules too.");
        }

        if (takenBytes > 0)
            sentences.Add($"Below {Size(state.InForce.LeastFreeBytes(space))} free, the least valuable footage goes regardless.");
        return string.Join(' ', sentences);
    }

    public static string HeldPictures(RetentionState state, long count) =>
        $"The config now asks for {Changes(state, default)}. That would delete the pictures of {Counted(count, "event")} at " +
        "once, and those events too if their footage has gone.";

    /// <summary>With what happens next, and how to confirm.</summary>
    public static string Fault(HeldDeletion held) =>
        $"{held.Message} Nothing of it is deleted until an admin confirms, on the System page or with 'egret storage confirm " +
        $"{held.Id}'{(held.HasRemainingUs ? $", or until {Holds.LongestDays} days have passed" : "")}.";

    public static string Shortfall(IEnumerable<Shortfall> shortfalls, long usedBytes)
    {
        var cases = shortfalls.OrderByDescending(each => Enum.Parse<FootageKind>(each.Kind)).Select(each =>
        {
            var what = Enum.Parse<FootageKind>(each.Kind) switch
            {
                FootageKind.Empty => "empty footage",
                FootageKind.Motion => "motion",
                FootageKind.Detection => "detections",
                _ => "alerts",
            };
            var wanted = double.IsFinite(each.WantedDays) ? $" where the config asks for {Counted(each.WantedDays, "day")}" : "";
            return $"{what} of {each.Camera} went after {Length((long)(Math.Max(0, each.KeptDays) * Us.Day))}{wanted}";
        });
        return $"Footage is being deleted early, because there is room for only {Size(usedBytes)} of it: " +
            $"{Listed(cases, "; ")}. Give recordings more room, or keep fewer days.";
    }

    private static string Counted(double count, string unit) => $"{count:0.#} {unit}{(Math.Round(count, 1) == 1 ? "" : "s")}";

    private static string Listed(IEnumerable<string> items, string between)
    {
        var all = items.ToList();
        var rest = all.Count > MostNamed ? $"{between}and {all.Count - MostNamed} more" : "";
        return string.Join(between, all.Take(MostNamed)) + rest;
    }

    /// <summary>Each way in which the wanted limits keep less than those in force.</summary>
    private static string Changes(RetentionState state, DiskSpace space)
    {
        var (before, after) = (state.InForce, state.Wanted);
        List<string> changes = [];
        if (after.ReserveBytes(space) > before.ReserveBytes(space))
            changes.Add($"{Size(after.ReserveBytes(space))} to be left free, on a disk that has {Size(space.FreeBytes)} free");
        if (after.MaxBytes() < before.MaxBytes())
            changes.Add($"at most {Size(after.MaxBytes())} of recordings");

        var cameras = after.Cameras.Keys.SelectMany(
            camera => Changes(before.For(camera), after.For(camera)), (camera, change) => (camera, change));
        changes.AddRange(cameras.GroupBy(each => each.change, each => each.camera).Select(same =>
            same.Count() == after.Cameras.Count ? same.Key : $"{same.Key} on {Listed(same, ", ")}"));
        if (changes.Count == 0)
            changes.AddRange(Changes(before.Others, after.Others));
        return Listed(changes, "; ");
    }

    private static List<string> Changes(CameraRetention before, CameraRetention after)
    {
        IEnumerable<(string What, Func<CameraRetention, double> Days)> kinds = after.Alerts is null
            ?
            [
                ("pictures", rule => rule.PictureDays),
                .. before.PictureDaysByLabel.Keys.Union(after.PictureDaysByLabel.Keys).Select(label =>
                    ($"pictures of {label}", (Func<CameraRetention, double>)(rule => rule.PictureDaysFor(label)))),
            ]
            :
            [
                ("all footage", rule => rule.ContinuousDays),
                ("motion", rule => rule.MotionDays),
                ("detections", rule => rule.Detections.Days),
                ("alerts", rule => rule.Alerts.Days),
            ];
        List<string> changes = [.. kinds.Where(kind => kind.Days(after) < kind.Days(before))
            .Select(kind => $"{Counted(kind.Days(after), "day")} of {kind.What}")];
        if (changes.Count == 0 && after.UnanalysedDays < before.UnanalysedDays)
            changes.Add($"{Counted(after.UnanalysedDays, "day")} of footage that was never analysed");
        return changes.Count > 0 || before.Equals(after) ? changes : ["less of each alert or detection"];
    }
}
