namespace Egret.Recorder.Inputs.Ffmpeg;

/// <summary>Another program, which writes the stream to ffmpeg's standard input.</summary>
internal interface IUpstream : IDisposable
{
    /// <summary>Why it ended, if it did so by a fault of its own. Asked once ffmpeg has ended.</summary>
    InputException? Failure();
}
