using System.Text.Json;
using System.Text.Json.Serialization;

namespace Egret.Alerting;

[JsonConverter(typeof(LowerCaseNames<AlertState>))]
public enum AlertState
{
    Yes,

    /// <summary>There is no channel, but the alert would reach the broker. What becomes of it there is not known.</summary>
    Mqtt,

    /// <summary>No, as the settings and switches ask.</summary>
    Off,

    /// <summary>No, and nobody chose that.</summary>
    Fault,
}

[JsonConverter(typeof(LowerCaseNames<ReasonKind>))]
public enum ReasonKind
{
    /// <summary>Stops the alert, and nobody chose it.</summary>
    Fault,

    /// <summary>Stops the alert, as asked.</summary>
    Choice,

    /// <summary>Nobody chose it, but the alert gets through.</summary>
    Warning,

    /// <summary>A limit that is worth knowing.</summary>
    Note,
}

/// <summary>Where on the way from a camera to a human a reason lies.</summary>
[JsonConverter(typeof(LowerCaseNames<AlertStage>))]
public enum AlertStage
{
    Video,

    /// <summary>This camera's own settings and analysis.</summary>
    Camera,

    /// <summary>A service that all cameras need.</summary>
    Service,
    Model,
    Delivery,
}

/// <param name="Setting">The camera's config key behind it, if there is one.</param>
public sealed record AlertReason(ReasonKind Kind, AlertStage Stage, string Message, string? Setting = null);

/// <summary>Whether a person who walked into a camera's view now would reach a human.</summary>
/// <param name="Channels">Those that would be told.</param>
/// <param name="Reasons">The gravest first.</param>
public sealed record AlertAnswer(AlertState State, IReadOnlyList<string> Channels, IReadOnlyList<AlertReason> Reasons)
{
    public string Summary => State switch
    {
        AlertState.Yes when Channels.Count > 0 => $"A person would be reported to {string.Join(", ", Channels)}.",
        AlertState.Yes => "A person would be reported.",
        AlertState.Mqtt => "A person would be reported on MQTT only.",
        AlertState.Off => "A person would not be reported.",
        _ => "A fault keeps a person from being reported.",
    };

    /// <summary>A line for each different answer, after the cameras that have it.</summary>
    public static IEnumerable<string> LinesOf(IEnumerable<(string Camera, AlertAnswer Answer)> answers) => answers
        .GroupBy(each => string.Join(' ', each.Answer.Reasons.Select(reason => reason.Message).Prepend(each.Answer.Summary)))
        .Select(alike => $"{string.Join(", ", alike.Select(each => each.Camera))}: {alike.Key}");

    /// <summary>For someone who may see the camera, but not the installation's channels, paths and other cameras.</summary>
    public AlertAnswer ForViewer() =>
        new(State, [], [.. Reasons.Where(reason => reason.Stage is AlertStage.Video or AlertStage.Camera)]);
}

internal sealed class LowerCaseNames<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.SnakeCaseLower)
    where T : struct, Enum;
