using Egret.Config;
using Egret.Contracts;

namespace Egret.Tracker.Rules;

/// <summary>One object's stay in one zone. Inertia works both ways, so feet on the line do not flicker in and out.</summary>
/// <param name="Contrary">Frames in a row that disagreed with <paramref name="SinceUs"/>.</param>
/// <param name="SinceUs">When it came in; null while it is out.</param>
internal readonly record struct ZoneStay(int Contrary, long? SinceUs)
{
    public ZoneStay Observe(bool inside, long timeUs, ZoneConfig zone)
    {
        if (inside == SinceUs.HasValue)
            return this with { Contrary = 0 };
        return Contrary + 1 < zone.Inertia ? this with { Contrary = Contrary + 1 } : new(0, inside ? timeUs : null);
    }

    public bool HasEntered(long timeUs, ZoneConfig zone) => timeUs - SinceUs >= Microseconds.FromSeconds(zone.LoiteringTime);
}
