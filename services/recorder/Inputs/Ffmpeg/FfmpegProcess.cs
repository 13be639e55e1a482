namespace Egret.Recorder.Inputs.Ffmpeg;

internal sealed class FfmpegProcess(IEnumerable<string> arguments, CancellationToken ct, int keptLines = 8)
    : ChildProgram(new("ffmpeg", ["-nostdin", "-hide_banner", "-v", "error", .. arguments]), NotInstalled, keptLines, ct)
{
    public const string NotInstalled = "ffmpeg is not installed, or is not on the PATH. Install it: apt install ffmpeg.";
}
