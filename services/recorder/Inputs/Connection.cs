using Egret.Contracts;
using Egret.Recorder.Inputs.Timing;
using Egret.Recorder.Inputs.Video;
using Egret.Recorder.Live;
using Google.Protobuf;

namespace Egret.Recorder.Inputs;

/// <summary>One attempt at reading an input. A reader hands its frames to it, from one thread at a time.</summary>
internal sealed class Connection(InputBroadcaster broadcaster, InputLog log, TimeProvider clock)
{
    private const int SecondsToFirstFrame = 15;
    private const int SecondsToKeyframe = 120;

    private readonly RunBuilder runs = new(broadcaster.NewestUs, log.Notice);
    private int silentSeconds;
    private int secondsWithoutKeyframe;

    public TimeProvider Clock => clock;

    public InputLog Log => log;

    /// <summary>The camera accepted the connection, so silence is a stall.</summary>
    public bool Reached { get; set; }

    /// <summary>The camera has been asked for its sound, and has not yet answered.</summary>
    public bool AwaitsAudioSetup { get; set; }

    public bool HasFrames { get; private set; }

    public bool IsOnline { get; private set; }

    /// <summary>How long the video may pause.</summary>
    public int StallSeconds { get; set; } = 8;

    /// <summary>How long data may gather before it is read, which saves wake-ups when nobody is in a hurry.</summary>
    public TimeSpan Patience => runs.NeedsPromptFrames ? TimeSpan.Zero : broadcaster.Patience;

    /// <summary>A step before the video has ended, and the wait for the first frame starts anew.</summary>
    public void StartOver() => Volatile.Write(ref silentSeconds, 0);

    public void ExpectAudio(AudioFormat? format) => runs.Audio = format;

    public void AddVideo(VideoFrame frame, long stampUs, long arrivalUs)
    {
        HasFrames = true;
        Volatile.Write(ref silentSeconds, 0);
        runs.AddVideo(frame, stampUs, arrivalUs);
    }

    public void AddAudio(ByteString data, long stampUs, long arrivalUs) => runs.AddAudio(data, stampUs, arrivalUs);

    /// <summary>Call before waiting for more.</summary>
    /// <param name="patience">How long the reader is about to let data gather.</param>
    public void Publish(TimeSpan patience = default)
    {
        if (!IsOnline && runs.Ready is [{ Format: { } format }, ..])
        {
            IsOnline = true;
            log.Online(format);
        }

        broadcaster.Publish(runs.Ready, patience);
        runs.Ready.Clear();
    }

    public void Close()
    {
        runs.Release();
        Publish();
    }

    /// <summary>
    /// Called each second; returns why to give up, if so. It counts calls and not time,
    /// so that a machine that was suspended does not blame its cameras.
    /// </summary>
    public InputException? Watch()
    {
        if (Interlocked.Increment(ref silentSeconds) > (HasFrames ? StallSeconds : Math.Max(StallSeconds, SecondsToFirstFrame)))
            return Reached ? InputException.Stalled() : InputException.NoAnswer();
        return !IsOnline && ++secondsWithoutKeyframe > SecondsToKeyframe
            ? InputException.Unusable("Video arrives, but never a keyframe. Set the camera's keyframe (I-frame) interval to 2 s.")
            : null;
    }
}
