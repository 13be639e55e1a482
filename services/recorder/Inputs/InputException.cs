using Egret.Contracts;

namespace Egret.Recorder.Inputs;

/// <summary>Why an input is offline: one line with the cause and the fix, and no secret.</summary>
internal sealed class InputException(GapCause cause, string message) : Exception(message)
{
    public GapCause Cause => cause;

    public static InputException Unreachable(string message) => new(GapCause.CameraUnreachable, message);

    public static InputException Unusable(string message) => new(GapCause.StreamUnusable, message);

    public static InputException ConnectionRefused() =>
        Unreachable("The connection was refused. Check that the camera is on, and the address and port in its URL.");

    public static InputException UnknownHost() => Unreachable("The camera's name was not found. Check the host in its URL.");

    public static InputException Closed() => Unreachable("The connection was closed. Check the camera and its network.");

    public static InputException NoAnswer() =>
        Unreachable("The camera does not answer. Check that it is on, and the address in its URL.");

    public static InputException Stalled() =>
        new(GapCause.StreamStalled, "The connection is open, but no video arrives. Check the camera and its network.");

    /// <summary>For an RTSP or HTTP status. The camera's own words are left out, since some repeat the URL.</summary>
    public static InputException FromStatus(int status) => status switch
    {
        401 or 403 => new(GapCause.PasswordRefused, "The camera refused the login. Check the user name and password in its URL."),
        404 => Unreachable("The camera has no stream at this path (404). Check the path in its URL, and that the stream is on."),
        453 or 503 =>
            Unreachable($"The camera is busy ({status}). Close other programs that watch it, or point them at the restream."),
        _ => Unusable($"The camera answered with error {status}. Check the path in its URL."),
    };
}

/// <summary>The stream is one that only an ffmpeg child can read.</summary>
internal sealed class NeedsFfmpegException(string reason) : Exception(reason);
