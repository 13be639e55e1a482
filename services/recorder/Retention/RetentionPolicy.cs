using Egret.Contracts;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Retention;

/// <summary>The best thing that a file shows. Footage that was never analysed counts as motion.</summary>
internal enum FootageKind
{
    Empty,
    Motion,
    Detection,
    Alert,
}

/// <summary>The order in which things are deleted. Within a rank, the oldest goes first.</summary>
internal enum Rank
{
    PastItsDays,
    Empty,
    Motion,
    Detection,
    Alert,

    // A picture is small, and is all that is left of an event once its footage has gone.
    DetectionPicture,
    AlertPicture,

    NewEmpty,
    NewMotion,
    NewDetection,
    NewAlert,
    NewPicture,

    /// <summary>It may yet turn out to be part of an alert.</summary>
    Unsettled,
}

/// <param name="Days">How long the limits keep it.</param>
internal readonly record struct RankedFile(RecordingKey Key, StoredFile File, Rank Rank, FootageKind Kind, double Days);

/// <summary>Ranks every file and picture by its value. Age and lack of room both delete in this order. It does no I/O.</summary>
internal sealed class RetentionPolicy(RetentionLimits limits, Ages ages)
{
    /// <summary>Footage of any kind that is newer than this outranks all that is older.</summary>
    public const int NewHours = 18;

    // An alert is heard of a little after it begins.
    private const long GraceUs = Us.Minute;

    /// <summary>Footage that is also kept for as long as these earlier limits say.</summary>
    public InheritedFootage? Inherited { get; init; }

    /// <summary>For each camera, the time from which its journal may yet change.</summary>
    public IReadOnlyDictionary<string, long> UnsettledFromUs { get; init; } = new Dictionary<string, long>();

    /// <summary>The most days that any second of the file is kept for.</summary>
    public static double DaysToKeep(CameraRetention rule, in StoredFile file)
    {
        var days = rule.ContinuousDays;
        if (file.Motion)
            days = Math.Max(days, rule.MotionDays);
        if (file.Unanalysed)
            days = Math.Max(days, rule.UnanalysedDays);
        if (file.Detection.IsWithin(rule.Detections) && IsKeptPart(rule.Detections, file))
            days = Math.Max(days, rule.Detections.Days);
        if (file.Alert.IsWithin(rule.Alerts) && IsKeptPart(rule.Alerts, file))
            days = Math.Max(days, rule.Alerts.Days);
        return days;
    }

    public RankedFile RankOf(string camera, in StoredFile file) => RankOf(RulesOf(camera), file);

    /// <summary>The rank of an event's full picture. The event itself lasts as long as that or its footage does.</summary>
    public Rank RankOf(Event evt)
    {
        var (rule, age) = (limits.For(evt.Camera), ages.DaysSince(evt.EndUs));
        return age > rule.PictureDaysFor(evt.Label) ? Rank.PastItsDays
            : IsNew(age) ? Rank.NewPicture
            : evt.Severity == Severity.Alert ? Rank.AlertPicture
            : Rank.DetectionPicture;
    }

    /// <summary>
    /// Offers files to <paramref name="take"/>, worst first: all that are past their days, and then others until those that
    /// it took add up to <paramref name="neededBytes"/>. Yields those that it took.
    /// </summary>
    /// <param name="hours">In order of time.</param>
    /// <param name="last">The best rank that may be offered.</param>
    public IEnumerable<RankedFile> Take(
        IReadOnlyList<StoredHour> hours, long neededBytes, Func<RankedFile, bool> take, Rank last = Rank.Unsettled)
    {
        // A camera that is recording always has its last minute to show.
        var latest = hours.Where(hour => hour.Files.Length > 0 && Math.Abs(hour.Key.StartUs - ages.NowUs) < 2 * Us.Hour)
            .GroupBy(hour => hour.Key.Camera, (camera, same) => (camera, same.Last().Files[^1].StartUs))
            .Where(file => file.StartUs > ages.NowUs - Us.Hour)
            .ToHashSet();
        for (var rank = Rank.PastItsDays; rank <= last && (rank == Rank.PastItsDays || neededBytes > 0); rank++)
        {
            foreach (var file in FilesOf(rank, hours))
            {
                if (rank != Rank.PastItsDays && neededBytes <= 0)
                    yield break;
                if ((rank == Rank.PastItsDays || !latest.Contains((file.Key.Camera, file.Key.StartUs))) && take(file))
                {
                    neededBytes -= file.File.SizeBytes;
                    yield return file;
                }
            }
        }
    }

    private static bool IsKeptPart(IncidentRetentionRule rule, in StoredFile file) => file.Unanalysed
        || rule.Parts switch { IncidentParts.Motion => file.Motion, IncidentParts.ActiveObjects => file.Objects, _ => true };

    // What is dated over a day ahead was stored before the clock was set back, and so is older than anything else.
    private static bool IsNew(double ageDays) => ageDays is > -1 and < NewHours / 24.0;

    private IEnumerable<RankedFile> FilesOf(Rank rank, IReadOnlyList<StoredHour> hours)
    {
        if (rank is Rank.DetectionPicture or Rank.AlertPicture or Rank.NewPicture)
            return [];
        var ahead = hours.Where(hour => hour.Key.StartUs > ages.NowUs + Us.Day).ToList();
        return ahead.Concat(hours.Take(hours.Count - ahead.Count)).GroupBy(hour => hour.Key.StartUs).SelectMany(cameras =>
        {
            List<RankedFile> found = [];
            foreach (var hour in cameras)
            {
                var rules = RulesOf(hour.Key.Camera);
                foreach (var file in hour.Files)
                {
                    if (RankOf(rules, file) is var ranked && ranked.Rank == rank)
                        found.Add(ranked);
                }
            }

            return found.OrderBy(file => file.Key.StartUs);
        });
    }

    private CameraRules RulesOf(string camera)
    {
        var rule = limits.For(camera);
        var preCaptureUs = Microseconds.FromSeconds(Math.Max(rule.Alerts.PreCaptureSeconds, rule.Detections.PreCaptureSeconds));
        var unsettledUs = Math.Min(UnsettledFromUs.GetValueOrDefault(camera, long.MaxValue), ages.NowUs - GraceUs);
        return new(camera, rule, Inherited?.Limits.For(camera), unsettledUs - preCaptureUs);
    }

    private RankedFile RankOf(in CameraRules rules, in StoredFile file)
    {
        var (age, days) = (ages.DaysSince(file.EndUs), DaysToKeep(rules.Rule, file));
        var inherited = rules.Inherited is { } earlier && file.StartUs < Inherited!.UntilUs && age <= DaysToKeep(earlier, file);
        var kind = file.Alert.IsWithin(rules.Rule.Alerts) ? FootageKind.Alert
            : file.Detection.IsWithin(rules.Rule.Detections) ? FootageKind.Detection
            : file.Motion || file.Unanalysed ? FootageKind.Motion
            : FootageKind.Empty;
        var rank = IsNew(age) && file.EndUs >= rules.SettledUs ? Rank.Unsettled
            : age > days && !inherited && file.EndUs < rules.SettledUs ? Rank.PastItsDays
            : (IsNew(age) ? Rank.NewEmpty : Rank.Empty) + (int)kind;
        return new(new(rules.Camera, file.StartUs, file.Run), file, rank, kind, days);
    }

    /// <param name="SettledUs">No incident that is yet to be heard of can claim a file that ends before this.</param>
    private readonly record struct CameraRules(string Camera, CameraRetention Rule, CameraRetention? Inherited, long SettledUs);
}
