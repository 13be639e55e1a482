using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Store;
using Egret.Store.ObservationLog;
using Microsoft.Extensions.Hosting;

namespace Egret.Tracker.Explaining;

/// <summary>
/// Stores all cameras' observation log pages in one transaction every few seconds, so that no alert waits for them.
/// </summary>
internal sealed class ObservationLogWriter(ObservationLogStore store, LiveConfig config, Loops loops, TimeProvider clock)
    : BackgroundService
{
    private const int NoteDays = 7, LeastMotionDays = 90;

    // With the database down, pages past this are not kept.
    private const int MostUnsaved = 5000;

    private static readonly TimeSpan SaveEvery = TimeSpan.FromSeconds(3);

    // So that a camera that shows nothing costs few writes.
    private const long SaveQuietEveryUs = 20_000_000;

    private readonly Lock gate = new();
    private readonly Dictionary<string, (ObservationLogPageBuilder Page, long QueuedUs)> open = [];
    private HashSet<ObservationLogPageBuilder> unsaved = [];

    public void Add(Observation observation, IReadOnlyList<Note> notes)
    {
        lock (gate)
        {
            var (page, queuedUs) = open.GetValueOrDefault(observation.Camera);
            if (page?.Holds(observation.TimeUs) != true)
            {
                if (page is not null)
                    Queue(page);
                page = new(observation.Camera, observation.TimeUs);
            }

            page.Add(observation, notes);
            if (notes.Count + observation.Motion.Count > 0 || Math.Abs(observation.TimeUs - queuedUs) >= SaveQuietEveryUs)
            {
                Queue(page);
                queuedUs = observation.TimeUs;
            }

            open[observation.Camera] = (page, queuedUs);
        }
    }

    public void Close(string camera)
    {
        lock (gate)
        {
            if (open.Remove(camera, out var last))
                Queue(last.Page);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await Task.WhenAll(
            loops.RepeatAsync("Storing what was seen", SaveEvery, SaveAsync, stoppingToken),
            loops.RepeatAsync("Expiring what was seen", TimeSpan.FromHours(1), ExpireAsync, stoppingToken));
        using var closing = new CancellationTokenSource(TimeSpan.FromSeconds(1), clock);
        await SaveAsync(closing.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void Queue(ObservationLogPageBuilder page)
    {
        if (unsaved.Count < MostUnsaved)
            unsaved.Add(page);
    }

    private async Task SaveAsync(CancellationToken ct)
    {
        List<ObservationLogPageBuilder> taken;
        List<ObservationLogPage> pages;
        lock (gate)
        {
            (taken, unsaved) = ([.. unsaved], []);
            pages = taken.ConvertAll(page => page.ToPage());
        }

        try
        {
            if (pages.Count > 0)
                await store.SaveAsync(pages, ct);
        }
        catch (Exception error) when (Database.IsOutage(error) || error is OperationCanceledException)
        {
            lock (gate)
                taken.ForEach(Queue);
            throw;
        }
    }

    private Task ExpireAsync(CancellationToken ct)
    {
        var motionDays = config.Current.Cameras.Values.Select(camera => camera.Record)
            .SelectMany(record => (double?[])
                [record.Continuous.Days, record.Motion.Days, record.Alerts.Retain.Days, record.Detections.Retain.Days])
            .Append(LeastMotionDays)
            .Max()!.Value;
        long Ago(double days) => clock.NowUs() - Microseconds.FromSeconds(days * 86_400);
        return store.ExpireAsync(Ago(NoteDays), Ago(motionDays), ct);
    }
}
