using System.Numerics;
using System.Runtime.CompilerServices;

namespace Egret.Decoder.Sleep;

/// <summary>What probes show in each cell while nothing happens: noise, and a clock or a tree where there is one.</summary>
internal sealed class QuietLevels(int columns, int rows)
{
    private const int Enough = 16;

    // Under a minute of probes. Some digits of a clock change far more rarely than that.
    private const int Remembered = 128, ClockRememberedTimes = 16;

    // A cell that has never stirred still may: by a twentieth of a pixel, a share of what the others do, or one level.
    private const float LeastMovement = 0.05f, ShareOfOthers = 0.3f, LeastRedrawn = 1;

    // Beyond these deviations, a person no longer stands out.
    private const float NoisyMovement = 0.6f, NoisyRedrawn = 4;

    // No unchecked probe counts for more than this many deviations, so a faint object does not become normal.
    private const float MostLearnt = 3;

    private readonly float[] movementVariance = new float[columns * rows], movementScale = new float[columns * rows];
    private readonly float[] redrawnMean = new float[columns * rows], redrawnVariance = new float[columns * rows];
    private readonly float[] redrawnScale = new float[columns * rows];

    /// <summary>How many probes it has learnt from.</summary>
    public long Count { get; private set; }

    public bool IsLearnt => Count >= Enough;

    /// <summary>The share of the picture in which probes tell little.</summary>
    public double NoisyShare { get; private set; }

    /// <param name="movement">Gets each cell's movement, in deviations.</param>
    /// <returns>The highest scores of any cell.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (float Movement, float Redrawn) Score(FrameProbe probe, Span<Vector2> movement)
    {
        var (sum, most, mostRedrawn) = (0f, 0f, 0f);
        for (var cell = 0; cell < movement.Length; cell++)
        {
            var scaled = movement[cell] = probe.Movement[cell] * movementScale[cell];
            var square = (scaled.X * scaled.X) + (scaled.Y * scaled.Y);
            sum += square;
            most = float.MaxNative(most, square);
            mostRedrawn = float.MaxNative(mostRedrawn, (probe.Redrawn[cell] - redrawnMean[cell]) * redrawnScale[cell]);
        }

        // Rate control makes some frames noisier all over.
        var damping = 1 / Math.Clamp(MathF.Sqrt(sum / movement.Length), 1, 2);
        foreach (ref var each in movement)
            each *= damping;
        return (MathF.Sqrt(most) * damping, mostRedrawn);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Learn(FrameProbe probe)
    {
        var limit = IsLearnt ? MostLearnt : float.PositiveInfinity;
        Count++;
        var rate = 1f / Math.Min(Count, Remembered);
        for (var cell = 0; cell < movementVariance.Length; cell++)
        {
            var (moved, mostMoved) = (probe.Movement[cell], limit / movementScale[cell]);
            var square = float.MinNative((moved.X * moved.X) + (moved.Y * moved.Y), mostMoved * mostMoved);
            movementVariance[cell] += rate * (square - movementVariance[cell]);
            var excess = float.MinNative(probe.Redrawn[cell] - redrawnMean[cell], limit / redrawnScale[cell]);
            redrawnMean[cell] += rate * excess;
            var change = rate * (((1 - rate) * excess * excess) - redrawnVariance[cell]);
            var isClock = IsLearnt && change < 0 && redrawnVariance[cell] > NoisyRedrawn * NoisyRedrawn;
            redrawnVariance[cell] += isClock ? change / ClockRememberedTimes : change;
        }

        // The levels change slowly once there are many probes behind them.
        if (IsLearnt && (Count < 2 * Enough || Count % 8 == 0))
            Rescale();
    }

    /// <summary>Makes the cells that stand out in a probe ordinary, now that its pictures have shown nothing.</summary>
    /// <param name="drift">Each cell's movement over the last few probes, in deviations.</param>
    public void LearnFalseAlarm(FrameProbe probe, ReadOnlySpan<Vector2> drift)
    {
        const float Ordinary = 2.5f;

        // A clock's next digit stands beside this one.
        const int Reach = 2;
        for (var cell = 0; cell < movementVariance.Length; cell++)
        {
            var moved = Math.Max(probe.Movement[cell].Length(), drift[cell].Length() / movementScale[cell]);
            var excess = probe.Redrawn[cell] - redrawnMean[cell];
            if (moved * movementScale[cell] > MostLearnt)
                movementVariance[cell] = Math.Max(movementVariance[cell], moved * moved / (Ordinary * Ordinary));
            if (excess * redrawnScale[cell] <= MostLearnt)
                continue;
            var column = cell % columns;
            for (var near = cell - Math.Min(Reach, column); near <= cell + Math.Min(Reach, columns - 1 - column); near++)
                redrawnVariance[near] = Math.Max(redrawnVariance[near], excess * excess / (MostLearnt * MostLearnt));
        }

        Rescale();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rescale()
    {
        var floor = (LeastMovement * LeastMovement) + (ShareOfOthers * UsualVariance());
        var noisy = 0;
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                // A few probes say little of one cell, so its neighbours count too.
                var cell = (row * columns) + column;
                var around = movementVariance[cell - (column > 0 ? 1 : 0)]
                    + movementVariance[cell + (column < columns - 1 ? 1 : 0)]
                    + movementVariance[cell - (row > 0 ? columns : 0)]
                    + movementVariance[cell + (row < rows - 1 ? columns : 0)];
                var moved = MathF.Sqrt(((movementVariance[cell] + around) / 5) + floor);
                var redrawn = MathF.Sqrt(redrawnVariance[cell]) + LeastRedrawn;
                (movementScale[cell], redrawnScale[cell]) = (1 / moved, 1 / redrawn);
                noisy += moved > NoisyMovement || redrawn > NoisyRedrawn ? 1 : 0;
            }
        }

        NoisyShare = (double)noisy / movementVariance.Length;
    }

    // A tree counts for no more than heavy noise does, or it would dull the rest of the picture.
    private float UsualVariance()
    {
        const float HeavyNoise = 0.1f;
        var sum = 0f;
        foreach (var variance in movementVariance)
            sum += float.MinNative(variance, HeavyNoise);
        return sum / movementVariance.Length;
    }
}
