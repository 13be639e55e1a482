namespace Egret.Vision.Tracking;

/// <summary>What tracking must know of a camera's settings.</summary>
public interface ITrackRules
{
    /// <summary>The picture's width over its height.</summary>
    float Aspect { get; }

    /// <summary>How long a track may go unfound before it ends.</summary>
    long PatienceUs { get; }

    /// <summary>The sightings that make a track a visitor.</summary>
    int LeastHits(string label);

    /// <summary>The median score that makes a track a visitor.</summary>
    double LeastScore(string label);
}
