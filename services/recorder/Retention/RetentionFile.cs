using Egret.Config;
using Egret.Contracts;
using Egret.Recorder.Storage;
using Egret.Store.Retention;
using Google.Protobuf;

namespace Egret.Recorder.Retention;

/// <summary>
/// <c>retention.json</c>: the limits under which a volume's footage was stored. Without it, nothing is deleted in bulk.
/// </summary>
internal sealed class RetentionFile(Volume volume, Disk disk, LiveConfig config, TimeProvider clock)
{
    private const string Name = "retention.json";
    private static readonly TimeSpan SaveInterval = TimeSpan.FromMinutes(10);

    // What is recorded from now on is stored under today's rules.
    private readonly long startedUs = clock.NowUs();
    private readonly Lock gate = new();
    private (long? Volume, RetentionState State)? current;
    private (RetentionState Decisions, long At)? saved;

    /// <summary>Makes the limits a change again, so that footage that is added from elsewhere is not deleted unasked.</summary>
    public static void ForgetLimitsInForce(Volume volume, Disk disk)
    {
        if (Load(volume) is { } state)
            disk.Replace(volume.PathOf(Name), JsonFormatter.Default.Format(new RetentionState(state) { InForce = Unlimited }));
    }

    /// <summary>The state, with the config as it is now.</summary>
    public RetentionState Read(DiskSpace space)
    {
        lock (gate)
        {
            var id = volume.FindId();
            if (current is null || current.Value.Volume != id)
                (current, saved) = ((id, Load(volume) ?? Initial()), null);
            return current.Value.State.Following(ConfiguredLimits.OfFootage(config.Unswitched), space);
        }
    }

    /// <summary>Its decisions reach the disk at once, and its counters now and then.</summary>
    public void Save(RetentionState state)
    {
        lock (gate)
        {
            current = (current?.Volume, state);
            var decisions = new RetentionState(state) { HeldForUs = 0, Capacity = state.Capacity is null ? null : new() };
            foreach (var shortfall in decisions.Shortfalls)
                (shortfall.KeptDays, shortfall.AtUs) = (0, 0);
            var countersAreDue = !state.Equals(decisions) && saved is { } last && clock.GetElapsedTime(last.At) > SaveInterval;
            // The state of a disk that has just been unmounted must not end up on another.
            if ((countersAreDue || !decisions.Equals(saved?.Decisions)) && volume.FindId() == current.Value.Volume)
                Write(state, decisions);
        }
    }

    /// <summary>Takes over what protects the footage that another recorder is about to send.</summary>
    /// <param name="limits">The camera's, which count only if this recorder has never known it.</param>
    /// <param name="inheritedUntilUs">Footage from before this is also kept by version 0.1's rules. 0 for none.</param>
    public RetentionState Adopt(string camera, CameraRetention? limits, long inheritedUntilUs, DiskSpace space)
    {
        var state = Read(space);
        if (limits is not null && !state.Wanted.Cameras.ContainsKey(camera))
            state.Wanted.Cameras[camera] = state.InForce.Cameras[camera] = limits;
        if (inheritedUntilUs > (state.Inherited?.UntilUs ?? 0))
            state.Inherited = new(state.Inherited ?? InheritedUntil(0)) { UntilUs = inheritedUntilUs };
        Save(state);
        return state;
    }

    private static RetentionLimits Unlimited => ConfiguredLimits.OfFootage(new());

    private static RetentionState? Load(Volume volume)
    {
        try
        {
            return RetentionState.Read(File.ReadAllText(volume.PathOf(Name)));
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return null;
        }
    }

    private InheritedFootage InheritedUntil(long us) =>
        new() { UntilUs = us, Limits = ConfiguredLimits.OfInheritedFootage(config.Unswitched) };

    private RetentionState Initial()
    {
        // A stream's first frame is dated a little before it arrives.
        var hasOlderFootage = volume.Cameras().Any(camera => volume.HoursOf(camera).SelectMany(volume.RecordingsIn)
            .Take(1).Any(key => key.StartUs < startedUs - Us.Minute));
        return new(RetentionState.Initial(Unlimited)) { Inherited = hasOlderFootage ? InheritedUntil(startedUs) : null };
    }

    private void Write(RetentionState state, RetentionState decisions)
    {
        try
        {
            disk.Replace(volume.PathOf(Name), JsonFormatter.Default.Format(state));
            saved = (decisions, clock.GetTimestamp());
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            // It is tried again at the next pass. After a restart, an older file can only ask again.
        }
    }
}
