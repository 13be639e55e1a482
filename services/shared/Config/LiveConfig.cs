namespace Egret.Config;

/// <summary>The config in force, which may be replaced while the program runs.</summary>
public sealed class LiveConfig(EgretConfig initial)
{
    private readonly Lock gate = new();
    private State state = new(initial, initial, initial);
    private IReadOnlyList<HubView> views = [];
    private Func<EgretConfig, EgretConfig> overlay = written => written;

    /// <summary>The file's config with the hub's cameras added, and the switches laid over it.</summary>
    public EgretConfig Current => state.Config;

    /// <summary>The file's config alone.</summary>
    public EgretConfig Written => state.Written;

    /// <summary>The file's config with the hub's cameras added.</summary>
    public EgretConfig Unswitched => state.Unswitched;

    public void Apply(EgretConfig config)
    {
        lock (gate)
            Replace(config, WithHubCameras(config));
    }

    /// <summary>What <see cref="Unswitched"/> would be, were this the file's config.</summary>
    public EgretConfig WithHubCameras(EgretConfig written) => HubCameras.Add(written, views);

    /// <summary>From now on, each of these has a camera.</summary>
    public void SetViews(IReadOnlyList<HubView> known)
    {
        lock (gate)
        {
            if (views.SequenceEqual(known))
                return;
            views = known;
            Apply(Written);
        }
    }

    /// <summary>From now on, <see cref="Current"/> is what this makes of <see cref="Unswitched"/>.</summary>
    public void Overlay(Func<EgretConfig, EgretConfig> change)
    {
        lock (gate)
        {
            overlay = change;
            Replace(Written, Unswitched);
        }
    }

    /// <summary>Returns the config in force as soon as that is another than <paramref name="seen"/>.</summary>
    public async Task<EgretConfig> NextAsync(EgretConfig seen, CancellationToken ct)
    {
        var now = state;
        if (ReferenceEquals(now.Config, seen))
            await now.Replaced.Task.WaitAsync(ct);
        return Current;
    }

    private void Replace(EgretConfig written, EgretConfig unswitched) =>
        Interlocked.Exchange(ref state, new(written, unswitched, overlay(unswitched))).Replaced.SetResult();

    private sealed record State(EgretConfig Written, EgretConfig Unswitched, EgretConfig Config)
    {
        public TaskCompletionSource Replaced { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
