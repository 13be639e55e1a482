using Egret.Contracts;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Writing;

/// <summary>Turns one camera's packets into fragments and files, and what is missing between them into gaps.</summary>
internal sealed class CameraRecorder(string camera, RecordingFiles files, CameraGapTracker gaps, TimeProvider clock)
{
    // With the half second for which packets are batched, a killed process loses at most a second and a half.
    private const long FragmentUs = 900_000;
    private const int LargestFragmentBytes = 32 << 20;
    private const int MostFragmentPackets = 1000;
    private const long LongestPauseUs = 10 * Us.Minute;
    private const long LatestSoundUs = 5 * Us.Second;
    private static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(1.2);

    private readonly List<Packet> held = [];
    private long heldBytes;
    private long heldSince;
    private Packet? firstHeldFrame;
    private StreamFormat? format;
    private long? run;
    private long runStartUs;
    private long lastSoundUs;
    private Packet? lastFrame;
    private long frameUs = 100_000;
    private RecordingWriter? file;

    public void Take(MediaItem item)
    {
        switch (item.KindCase)
        {
            case MediaItem.KindOneofCase.Format:
                EndRun();
                format = item.Format;
                break;
            case MediaItem.KindOneofCase.Interruption:
                Break(item.Interruption.Cause, item.Interruption.Reason);
                break;
            case MediaItem.KindOneofCase.Packet when format is not null:
                if (item.Packet.Audio)
                    TakeSound(item.Packet);
                else
                    TakeFrame(item.Packet);
                break;
        }
    }

    /// <summary>
    /// A fragment is written when the next frame tells how long its last one lasts. This writes it if none comes.
    /// </summary>
    public void Tick()
    {
        if (firstHeldFrame is not null && clock.GetElapsedTime(heldSince) > LongestHold)
            Flush(GuessedEndUs);
        gaps.Tick();
    }

    public void Break(GapCause cause, string reason)
    {
        EndRun();
        format = null;
        gaps.Begin(cause, reason, clock.NowUs());
    }

    private long GuessedEndUs => lastFrame!.DecodeTimeUs + frameUs;

    private void TakeSound(Packet packet)
    {
        if (run is null || format!.Audio is null || held.Count >= 2 * MostFragmentPackets || packet.TimeUs < runStartUs)
            return;
        held.Add(packet);
        lastSoundUs = packet.TimeUs;
    }

    private void TakeFrame(Packet frame)
    {
        if (run is not null)
            CutBefore(frame);
        if (run is null && !frame.Keyframe)
            return;

        if (run is null)
            (run, runStartUs, lastSoundUs) = (RecordingKey.NewRun(), frame.DecodeTimeUs, frame.DecodeTimeUs);
        lastFrame = frame;
        held.Add(frame);
        heldBytes += frame.Data.Length;
        if (firstHeldFrame is null)
            (firstHeldFrame, heldSince) = (frame, clock.GetTimestamp());
    }

    private void CutBefore(Packet frame)
    {
        var stepUs = frame.DecodeTimeUs - lastFrame!.DecodeTimeUs;
        if (stepUs is < 0 or > LongestPauseUs)
        {
            EndRun();
            return;
        }

        frameUs = Math.Clamp(stepUs, 1, Us.Second);
        var startUs = file?.Key.StartUs ?? firstHeldFrame!.TimeUs;
        var newFile = (frame.Keyframe && Us.Floor(frame.TimeUs, Us.Minute) > startUs)
            || frame.TimeUs - startUs > RecordingKey.LongestUs - LongestPauseUs - Us.Minute;
        if (newFile || frame.DecodeTimeUs - firstHeldFrame?.DecodeTimeUs >= FragmentUs
            || heldBytes > LargestFragmentBytes || held.Count > MostFragmentPackets)
        {
            Flush(frame.DecodeTimeUs);
        }

        if (newFile)
            CloseFile(frame.TimeUs);
    }

    private void Flush(long endUs)
    {
        if (firstHeldFrame is not { } first)
            return;
        file ??= files.Create(new(camera, first.TimeUs, run!.Value), format!, OriginUs(first));
        var opening = file.IsEmpty;
        var failure = files.Append(file, held, endUs);
        DropHeld();
        if (failure is not null)
        {
            CloseFile(null);
            run = null;
            gaps.Begin(Disk.IsFull(failure) ? GapCause.DiskFull : GapCause.DiskFailed, failure.Message, first.TimeUs);
        }
        else if (opening)
        {
            gaps.FootageStarts(first.TimeUs);
        }
    }

    // Sound may arrive after the picture of its moment, so a file can get some from before its first frame.
    private long OriginUs(Packet firstFrame) => format!.Audio is null
        ? firstFrame.DecodeTimeUs
        : Math.Min(held.Min(packet => packet.DecodeTimeUs), Math.Max(lastSoundUs, firstFrame.DecodeTimeUs - LatestSoundUs));

    public void EndRun()
    {
        if (run is null)
            return;

        // Sound that outlasts the picture would overlap the next run when the two are played in a row.
        held.RemoveAll(packet => packet.Audio && packet.TimeUs >= GuessedEndUs);
        Flush(GuessedEndUs);
        CloseFile(null);
        DropHeld();
        run = null;
    }

    private void CloseFile(long? nextStartUs)
    {
        if (file is not null && files.Close(file, nextStartUs) is { } closed)
            gaps.FootageEnds(closed.EndUs);
        file = null;
    }

    private void DropHeld()
    {
        held.Clear();
        (heldBytes, firstHeldFrame) = (0, null);
    }
}
