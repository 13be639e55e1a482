namespace Egret.Vision.Tracking;

/// <summary>What tracking must know of a camera's settings.</summary>
public interface ITrackRules
{
    /// <summary>The picture's width over its height.</summary>
    float Aspect { get; }

    /// <summary>How long a track may go unfound before it ends.</summary>
    long PatienceUs { get; }

    /// <summary>Whether things of this label are to be reported.</summary>
    bool Wants(string label) => true;

    /// <summary>The sightings that make a track a visitor.</summary>
    int LeastHits(string label);

    /// <summary>The median score that makes a track a visitor.</summary>
    double LeastScore(string label);

    /// <summary>What will do, three times, for a solid body that has travelled through the view. Null: nothing less.</summary>
    double? LeastScoreInPassing(string label) => null;
}
