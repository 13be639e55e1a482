using System.Numerics;

namespace Egret.Vision.Tracking;

/// <summary>
/// A Kalman filter of steady motion. Both directions share one covariance, which is in units of the object's own
/// size, so that a near object and a far one are treated alike.
/// </summary>
public readonly record struct Course(
    Vector2 Position,
    Vector2 Velocity,
    float PositionVariance,
    float Covariance,
    float VelocityVariance)
{
    private const float BoxError = 0.08f;

    // In sizes a second: someone running, or a car in a street.
    private const float FirstSpeedError = 1.8f;

    // How much the velocity's variance grows in a second.
    private const float Swerve = 0.4f;

    /// <summary>The variance of where the next box will be found.</summary>
    public float Spread => PositionVariance + (BoxError * BoxError);

    public static Course From(Vector2 position) =>
        new(position, default, BoxError * BoxError, 0, FirstSpeedError * FirstSpeedError);

    public static Course AtRest(Vector2 position) => From(position) with { VelocityVariance = Swerve };

    public Course After(float seconds) => new(
        Position + (Velocity * seconds),
        Velocity,
        PositionVariance + (seconds * ((2 * Covariance) + (seconds * (VelocityVariance + (Swerve * seconds / 3))))),
        Covariance + (seconds * (VelocityVariance + (Swerve * seconds / 2))),
        VelocityVariance + (Swerve * seconds));

    public Course Seen(Vector2 position)
    {
        var surprise = position - Position;
        float positionGain = PositionVariance / Spread, velocityGain = Covariance / Spread;
        return new(
            Position + (surprise * positionGain),
            Velocity + (surprise * velocityGain),
            PositionVariance * (1 - positionGain),
            Covariance * (1 - positionGain),
            VelocityVariance - (Covariance * velocityGain));
    }
}
