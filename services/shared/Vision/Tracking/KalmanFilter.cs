using System.Numerics;

namespace Egret.Vision.Tracking;

/// <summary>
/// A Kalman filter of steady motion. Both directions share one covariance, which is in units of the object's own
/// size, so that a near object and a far one are treated alike.
/// </summary>
/// <param name="Agility">How much faster than a person it may start and turn.</param>
public readonly record struct KalmanFilter(
    Vector2 Position,
    Vector2 Velocity,
    float PositionVariance,
    float Covariance,
    float VelocityVariance,
    float Agility = 1)
{
    private const float BoxError = 0.08f;

    // In sizes a second: someone running.
    private const float FirstSpeedError = 1.8f;

    // How much the velocity's variance grows in a second.
    private const float Swerve = 0.4f;

    /// <summary>The variance of where the next box will be found.</summary>
    public float Spread => PositionVariance + (BoxError * BoxError);

    public static KalmanFilter From(Vector2 position, float agility = 1) =>
        new(position, default, BoxError * BoxError, 0, MathF.Pow(FirstSpeedError * agility, 2), agility);

    public static KalmanFilter AtRest(Vector2 position, float agility = 1) =>
        From(position, agility) with { VelocityVariance = Swerve };

    public KalmanFilter After(float seconds)
    {
        var swerve = Swerve * Agility * Agility;
        return new(
            Position + (Velocity * seconds),
            Velocity,
            PositionVariance + (seconds * ((2 * Covariance) + (seconds * (VelocityVariance + (swerve * seconds / 3))))),
            Covariance + (seconds * (VelocityVariance + (swerve * seconds / 2))),
            VelocityVariance + (swerve * seconds),
            Agility);
    }

    public KalmanFilter Seen(Vector2 position)
    {
        var surprise = position - Position;
        float positionGain = PositionVariance / Spread, velocityGain = Covariance / Spread;
        return new(
            Position + (surprise * positionGain),
            Velocity + (surprise * velocityGain),
            PositionVariance * (1 - positionGain),
            Covariance * (1 - positionGain),
            VelocityVariance - (Covariance * velocityGain),
            Agility);
    }
}
