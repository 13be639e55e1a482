using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Channels;
using Egret.Notifier.Rules;
using Egret.Platform;
using Egret.Store;
using Microsoft.Extensions.Logging;

namespace Egret.Notifier.Sending;

/// <summary>
/// Sends one channel's messages, and none waits behind a stale alert. One that the other side refuses steps aside, and is
/// tried again now and then, since the cause may be mended.
/// </summary>
internal sealed partial class NotificationSender(
    string name,
    NotificationOutbox outbox,
    ChannelClient channelClient,
    ChannelHealth health,
    Counter<long> attempts,
    TimeProvider clock,
    ILogger logger)
{
    private const int MostUnstored = 100;

    // More would use up the allowance that the next real alert needs.
    private const int MostStalePushes = 10;

    private static readonly TimeSpan IdleLook = TimeSpan.FromSeconds(10);

    private readonly WakeSignal wakeup = new(clock);
    private readonly ConcurrentQueue<Notice> unstored = new();
    private readonly HashSet<string> reported = [];

    // Sent, but the outbox could not be told so.
    private string? unmarked;

    // From a refusal for too many messages until none waits.
    private bool limited;

    public void Wake() => wakeup.Set();

    public void Take(Notice notice)
    {
        if (unstored.Count < MostUnstored)
            unstored.Enqueue(notice);
        Wake();
    }

    public async Task RunAsync(ChannelConfig channel, CancellationToken ct)
    {
        // Providers lock an account that keeps getting its password wrong.
        Backoff down = new(TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(30)),
            lockedOut = new(TimeSpan.FromSeconds(10), TimeSpan.FromMinutes(10));
        reported.Clear();
        var fresh = true;
        while (true)
        {
            DeliveryException? failure;
            try
            {
                if (unstored.TryPeek(out var notice))
                {
                    failure = await TryAsync(channel, notice, wasRefused: false, ct);
                    if (failure is null or { Kind: Failure.Refused })
                        unstored.TryDequeue(out _);
                }
                else
                {
                    if (fresh)
                        await outbox.HurryAsync(name, ct);
                    fresh = false;
                    failure = await SendNextAsync(channel, ct);
                }
            }
            catch (Exception error) when (Database.IsOutage(error))
            {
                await wakeup.WaitAsync(IdleLook, ct);
                continue;
            }

            if (failure is null)
            {
                down.Reset();
                lockedOut.Reset();
            }
            else if (failure.Kind != Failure.Refused)
            {
                await Task.Delay((failure.Kind == Failure.Login ? lockedOut : down).Next(), clock, ct);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The channel {Channel} cannot send: {Cause} Its messages wait, and are tried again.")]
    private static partial void LogFailed(ILogger logger, string channel, string cause);

    [LoggerMessage(LogLevel.Information, "The channel {Channel} sends again.")]
    private static partial void LogRecovered(ILogger logger, string channel);

    /// <summary>With nothing due, it waits a while instead.</summary>
    private async Task<DeliveryException?> SendNextAsync(ChannelConfig channel, CancellationToken ct)
    {
        await MarkAsync();
        if (await outbox.NextAsync(name, clock.NowUs(), ct, newestFirst: limited || channel.Ntfy is not null) is not { } delivery)
        {
            limited = false;
            await wakeup.WaitAsync(IdleLook, ct);
            return null;
        }

        var failure = await TryAsync(channel, delivery.Notice, wasRefused: delivery.SetAside, ct);
        if (failure is null)
        {
            unmarked = delivery.Notice.Id;
            await MarkAsync();
            if (channel.Ntfy is not null)
                await outbox.SummariseAsync(name, MostStalePushes, clock.NowUs(), SummaryOf, ct);
            return null;
        }

        var asideSeconds = Math.Min(5 * Math.Pow(2, Math.Min(delivery.Attempts, 10)), 900);
        var dueUs = failure.Kind == Failure.Refused ? clock.NowUs() + Microseconds.FromSeconds(asideSeconds) : 0;
        await outbox.MarkFailedAsync(delivery.Notice.Id, failure.Message, dueUs, ct);
        return failure;
    }

    private Notice SummaryOf(IReadOnlyList<Notice> alerts) => new Notice
    {
        Subject = $"summary/{alerts[0].Id}",
        Kind = NoticeKind.Summary,
        TimeUs = alerts[0].TimeUs,
        Title = $"{alerts.Count} earlier alerts",
    }.Address("", name);

    // Even when told to stop, or the next run would send it again.
    private async Task MarkAsync()
    {
        if (unmarked is not null)
            await outbox.MarkSentAsync(unmarked, CancellationToken.None);
        unmarked = null;
    }

    private async Task<DeliveryException?> TryAsync(ChannelConfig channel, Notice notice, bool wasRefused, CancellationToken ct)
    {
        using var span = Tracing.Continue("send", ActivityKind.Client, notice.TraceParent)?.SetTag("egret.channel", name);
        try
        {
            await health.WriteAsync(name, channel, await channelClient.SendAsync(channel, notice, ct), CancellationToken.None);
            attempts.Add(1, new("channel", name), new("result", "sent"));
            if (reported.Count > 0)
                LogRecovered(logger, name);
            reported.Clear();
            return null;
        }
        catch (DeliveryException failure)
        {
            attempts.Add(1, new("channel", name), new("result", "failed"));
            span?.SetStatus(ActivityStatusCode.Error, failure.Message);
            limited |= failure.Kind == Failure.Limited;

            // That one message is refused yet again says nothing of a channel that has taken others since.
            if (!(wasRefused && failure.Kind == Failure.Refused))
                await health.WriteAsync(name, channel, new(failure.Message), ct);

            // Servers put a session's id in their answers, so the same cause seldom has the same words.
            if (reported.Add(string.Concat(failure.Message.Take(40))) && reported.Count <= 10)
                LogFailed(logger, name, failure.Message);
            return failure;
        }
    }
}
