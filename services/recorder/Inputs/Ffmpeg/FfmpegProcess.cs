using Egret.Os;
using Egret.Platform;

namespace Egret.Recorder.Inputs.Ffmpeg;

internal sealed class FfmpegProcess(IEnumerable<string> arguments, CancellationToken ct, int keptLines = 8)
    : ChildProgram(
        new("ffmpeg", ["-nostdin", "-hide_banner", "-v", "error", .. arguments]),
        error => new UserErrorException(NotInstalled, error),
        keptLines,
        ct: ct)
{
    public const string NotInstalled = "ffmpeg is not installed, or is not on the PATH. Install it: apt install ffmpeg.";
}
