using System.Globalization;
using Egret.Config;
using Egret.Contracts;
using Egret.Gateway.Http;
using Egret.Platform;
using Egret.Store.Events;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.Playback;

/// <summary>The footage that a route names: by its start and end, by its hour, or by an event.</summary>
internal sealed class RouteRanges(EventStore eventStore, LiveConfig config, TimeProvider clock)
{
    private const long LongestEventUs = 24 * 3600 * Microseconds.PerSecond;

    public static long TimeUs(string name, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds) && seconds is >= 0 and < 1e11
            ? Microseconds.FromSeconds(seconds)
            : throw HttpError.BadRequest($"The {name} must be seconds since 1970, not '{text}'.");

    public async Task<FootageRange> OfAsync(HttpContext context)
    {
        string? Value(string name) => context.Request.RouteValues[name] as string;
        if (Value("id") is { } id)
        {
            return OfEvent(
                await EventAsync(id, context.RequestAborted), new QueryReader(context.Request).Number("padding", 0, 3600));
        }

        var (startUs, endUs) = Value("hour") is { } hour
            ? LocalTime.Hour(
                $"{Value("month")}/{Value("day")}/{hour}", Value("zone") is { } zone ? LocalTime.Zone(zone) : TimeZoneInfo.Local)
            : (TimeUs("start", Value("start")!), TimeUs("end", Value("end")!));
        return new() { Camera = Value("camera"), StartUs = startUs, EndUs = endUs };
    }

    public async Task<Event> EventAsync(string id, CancellationToken ct) => (await eventStore.FindAsync(id, ct))?.Event
        ?? throw new HttpErrorException(StatusCodes.Status404NotFound, $"There is no event with the id '{id}'.");

    private FootageRange OfEvent(Event evt, double? paddingSeconds)
    {
        var footage = EventFootage.Of(evt, config.Current);
        if (paddingSeconds is { } seconds)
        {
            var paddingUs = Microseconds.FromSeconds(seconds);
            (footage.StartUs, footage.EndUs) = (Math.Max(0, evt.StartUs - paddingUs), evt.EndUs + paddingUs);
        }

        // A car may stay parked for days. Its arrival is what matters.
        var endUs = evt.HasEndUs ? footage.EndUs : Math.Max(evt.StartUs, clock.NowUs());
        return new()
        {
            Camera = evt.Camera,
            StartUs = footage.StartUs,
            EndUs = Math.Min(endUs, footage.StartUs + LongestEventUs),
        };
    }
}
