using Egret.Contracts;
using Egret.Recorder.Inputs.Rtp;
using Egret.Recorder.Inputs.Rtsp;

namespace Egret.Recorder.Inputs.Audio;

/// <summary>
/// Turns a sound track into AAC frames. Whatever goes wrong, it neither throws nor blocks, since video shares its thread.
/// </summary>
internal abstract class AudioDepacketizer(SdpTrack track, AudioFormat format) : Depacketizer(track), IDisposable
{
    public AudioFormat Format => format;

    public static AudioDepacketizer? For(IEnumerable<SdpTrack> tracks, Connection connection)
    {
        var sound = tracks.Where(track => track.Kind == "audio").OrderBy(track => track.IsBackchannel).ToList();
        foreach (var track in sound)
        {
            if (AacDepacketizer.FormatOf(track) is { } aac)
                return new AacDepacketizer(track, aac, connection);
            if (ForeignCodec.Of(track) is { } codec)
                return new TranscodingDepacketizer(track, codec, connection);
        }

        if (sound.Count > 0)
            connection.Log.Notice("The sound's format cannot be read, so it is left out. Set the camera to AAC or G.711.");
        return null;
    }

    /// <summary>Hands on frames that have become ready since the last packet.</summary>
    public virtual void Drain()
    {
    }

    public virtual void Dispose()
    {
    }
}
