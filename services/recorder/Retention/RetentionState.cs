using Egret.Contracts;
using Egret.Recorder.Storage;
using Egret.Store.Retention;
using Google.Protobuf;

namespace Egret.Recorder.Retention;

/// <summary>How the limits in force follow the config. Each method returns a new state.</summary>
internal sealed partial class RetentionState
{
    private static readonly JsonParser Json = new(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));

    /// <summary>Whether the config asks to keep less than the limits in force do.</summary>
    public bool HasPendingChange => !InForce.Equals(Wanted);

    /// <summary>
    /// Nothing is known of the limits that earlier things were stored under, so the first limits are a change too.
    /// </summary>
    public static RetentionState Initial(RetentionLimits unlimited) => new() { Wanted = new(), InForce = unlimited };

    /// <summary>Null if it is damaged.</summary>
    public static RetentionState? Read(string json)
    {
        try
        {
            return Json.Parse<RetentionState>(json) is { Wanted.Others: not null, InForce.Others: not null } state ? state : null;
        }
        catch (IOException error) when (error is InvalidJsonException or InvalidProtocolBufferException)
        {
            return null;
        }
    }

    /// <summary>What keeps more applies at once. What keeps less stays pending until it is accepted.</summary>
    public RetentionState Following(RetentionLimits configured, DiskSpace space)
    {
        var wanted = configured.Clone();
        wanted.Cameras.Clear();
        // A camera that has left the config keeps the limits that it had.
        foreach (var camera in configured.Cameras.Keys.Union(Wanted.Cameras.Keys).Order(StringComparer.Ordinal))
            wanted.Cameras[camera] = configured.Cameras.GetValueOrDefault(camera) ?? Wanted.Cameras[camera];
        var next = new RetentionState(this) { Wanted = wanted, InForce = Limits.Lenient(InForce, wanted, space) };
        if (!wanted.Equals(Wanted))
            next.Shortfalls.Clear();
        return next;
    }

    /// <summary>Whether <paramref name="next"/> asks for anything to be kept less than this state does.</summary>
    public bool IsTightenedBy(RetentionState next, DiskSpace space) =>
        !Limits.Lenient(Wanted, next.Wanted, space).Equals(next.Wanted);

    public RetentionState Accepted() => new(this) { InForce = Wanted };

    /// <summary>Counts the time for which one and the same deletion has been held, and takes it off that one's time.</summary>
    public RetentionState Holding(HeldDeletion? held, long passedUs)
    {
        var next = new RetentionState(this) { HeldId = held?.Id ?? "", HeldForUs = 0 };
        if (held is { HasRemainingUs: true })
        {
            next.HeldForUs = held.Id == HeldId ? HeldForUs + passedUs : 0;
            held.RemainingUs = Math.Max(0, Holds.LongestUs - next.HeldForUs);
        }

        return next;
    }

    /// <summary>Notes what went for want of room before its written days, or while it was new. A note lasts a day.</summary>
    public RetentionState WithShortfalls(IEnumerable<RankedFile> deleted, Ages ages)
    {
        var found = deleted.Select(gone => (gone, Age: ages.DaysSince(gone.File.EndUs)))
            .Where(each => each.Age < each.gone.Days && (double.IsFinite(each.gone.Days) || each.gone.Rank > Rank.Alert))
            .OrderBy(each => each.Age)
            .Select(each => new Shortfall
            {
                Camera = each.gone.Key.Camera,
                Kind = each.gone.Kind.ToString(),
                KeptDays = each.Age,
                WantedDays = each.gone.Days,
                AtUs = ages.NowUs,
            });
        var next = Clone();
        next.Shortfalls.Clear();
        next.Shortfalls.Add(found.Concat(Shortfalls.Where(each => Math.Abs(ages.NowUs - each.AtUs) < Us.Day))
            .DistinctBy(each => (each.Camera, each.Kind))
            .OrderBy(each => $"{each.Camera}/{each.Kind}", StringComparer.Ordinal));
        return next;
    }

    /// <summary>The id of a held deletion.</summary>
    public string IdOf(string cause) => Holds.IdOf(cause + JsonFormatter.Default.Format(Wanted));
}
