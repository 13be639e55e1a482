using System.Numerics;
using System.Runtime.CompilerServices;

namespace Egret.Decoder.Sleep;

internal enum ProbeVerdict
{
    Quiet,

    /// <summary>A neighbouring frame will tell.</summary>
    Unsure,
    Changed,
}

/// <summary>
/// Tells a moving object from noise. In one frame they can look alike, but a thing moves the same way in the same place in the
/// next frame too, and noise does not. Every score is in deviations of what that cell shows when all is quiet.
/// </summary>
internal sealed class ProbeClassifier(int cells)
{
    // Under heavy noise, the highest cell of a quiet frame scores 3 to 6 for movement, and 2 to 3 for agreement with the
    // frame before. A person 40 pixels tall, or one who moves a pixel a frame, scores 4 to 12 for both.
    private const float WeakAgreement = 3, SureAgreement = 6;

    // How far one frame's movement must stand out, as a multiple of the stream's usual highest score, and within limits.
    private static readonly (float Times, float Least, float Most) Unsure = (1.4f, 3.5f, 5), Sure = (2.6f, 6.5f, 12);

    // Noise scores up to 5 for what is redrawn, and the frame in which a small person arrives 14 or more.
    private const float UnsureRedrawn = 4.5f, SureRedrawn = 10;

    // A fading sum over the probes finds what is too slow to show in two. No one probe adds more than MostDrift, and the
    // weights keep the deviation of noise at 1.
    private const float SureDrift = 4.5f, MostDrift = 3, DriftKept = 0.7f, DriftAdded = 0.714f;

    private readonly Vector2[] drift = new Vector2[cells];
    private Vector2[] movement = new Vector2[cells], movementBefore = new Vector2[cells];
    private float mostMovement, mostRedrawn;

    /// <summary>The highest movement score of an ordinary frame. It is high where noise comes in patches.</summary>
    public float UsualMost { get; private set; } = 3;

    public ReadOnlySpan<Vector2> Drift => drift;

    /// <param name="secondLook">Whether the frame is read only because the last verdict was unsure.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ProbeVerdict Classify(FrameProbe probe, QuietLevels levels, bool secondLook)
    {
        (movement, movementBefore) = (movementBefore, movement);
        var (movedBefore, redrawnBefore) = (mostMovement, mostRedrawn);
        (mostMovement, mostRedrawn) = levels.Score(probe, movement);

        var (agreement, mostDriftSquared) = (0f, 0f);
        for (var cell = 0; cell < movement.Length; cell++)
        {
            var (now, before) = (movement[cell], movementBefore[cell]);
            var square = (now.X * now.X) + (now.Y * now.Y);
            var added = square > MostDrift * MostDrift ? DriftAdded * MostDrift / MathF.Sqrt(square) : DriftAdded;
            var sum = drift[cell] = (DriftKept * drift[cell]) + (added * now);
            mostDriftSquared = float.MaxNative(mostDriftSquared, (sum.X * sum.X) + (sum.Y * sum.Y));
            // One frame that is far out must not carry another that is not.
            if ((now.X * before.X) + (now.Y * before.Y) is >= WeakAgreement * WeakAgreement and var product)
                agreement = Math.Max(agreement, Math.Min(MathF.Sqrt(product), 1.5f * Math.Min(now.Length(), before.Length())));
        }

        var (unsureMovement, sureMovement) = (Threshold(Unsure), Threshold(Sure));
        var strongMovement = (unsureMovement + sureMovement) / 2;
        if (!secondLook)
            UsualMost += (Math.Min(mostMovement, sureMovement) - UsualMost) / 16;

        var once = mostMovement >= sureMovement || mostRedrawn >= SureRedrawn;
        // Something fast is in another place in each frame.
        var twice = MathF.Min(mostMovement, movedBefore) >= strongMovement
            || (secondLook && MathF.Min(mostRedrawn, redrawnBefore) >= UnsureRedrawn);
        if (once || twice || agreement >= SureAgreement || mostDriftSquared >= SureDrift * SureDrift)
            return ProbeVerdict.Changed;
        var unsure = agreement >= WeakAgreement
            || mostRedrawn >= UnsureRedrawn
            || mostMovement >= (secondLook ? strongMovement : unsureMovement);
        return unsure ? ProbeVerdict.Unsure : ProbeVerdict.Quiet;
    }

    /// <summary>Makes the next probe the first.</summary>
    public void Forget()
    {
        Array.Clear(movement);
        Array.Clear(drift);
        (mostMovement, mostRedrawn) = (0, 0);
    }

    private float Threshold((float Times, float Least, float Most) rule) =>
        Math.Clamp(rule.Times * UsualMost, rule.Least, rule.Most);
}
