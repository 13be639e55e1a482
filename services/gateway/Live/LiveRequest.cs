using Egret.Contracts;
using Egret.Gateway.Http;

namespace Egret.Gateway.Live;

/// <summary>What a viewer asks for. Every browser plays H.264, so only H.265 is in question.</summary>
internal sealed record LiveRequest(
    string Camera, bool PlaysH265 = false, bool PrefersSub = false, bool Audio = false, bool Boxes = false)
{
    /// <summary>From <c>ui.live_fps</c>.</summary>
    public int? MaxFps { get; init; }

    public static LiveRequest Read(string camera, QueryReader query) => new(
        camera,
        query.Flag("h265") ?? false,
        query.Choice("stream", "main", "sub") == "sub",
        query.Flag("audio") ?? false,
        query.Flag("bbox") ?? false);

    public bool Plays(StreamFormat format) => format.Codec == VideoCodec.H264 || (format.Codec == VideoCodec.H265 && PlaysH265);

    /// <summary>
    /// The preferred input if the viewer can play it and it is slow enough, else the other, else a transcode.
    /// Null if none is online.
    /// </summary>
    public LiveSource? Choose(IEnumerable<InputStatus> inputs)
    {
        var online = inputs
            .Where(input => input.Camera == Camera && input is { Online: true, Format: not null })
            .Select(input => (input.Format, TooFast: IsTooFast(input),
                Role: input.Roles.Contains(InputRole.Record) ? InputRole.Record : input.Roles.FirstOrDefault()))
            .Where(input => input.Role != InputRole.Unspecified)
            .OrderByDescending(input => (input.Role == InputRole.Detect) == PrefersSub)
            .Select(input => input.TooFast || !Plays(input.Format)
                ? new LiveSource(Camera, input.Role, Transcoded: true, MaxFps)
                : new LiveSource(Camera, input.Role, Transcoded: false));
        return online.OrderBy(source => source.Transcoded).FirstOrDefault();
    }

    // A measured rate wavers, and is 0 until there is one.
    private bool IsTooFast(InputStatus input) => MaxFps is { } most && (input.Fps == 0 || input.Fps > most * 1.1);
}

internal sealed record LiveSource(string Camera, InputRole Role, bool Transcoded, int? MaxFps = null)
{
    public string Stream => Role == InputRole.Record ? "main" : "sub";
}
