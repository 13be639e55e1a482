using System.Net.Sockets;
using Egret.Recorder.Inputs.Audio;
using Egret.Recorder.Inputs.Rtp;

namespace Egret.Recorder.Inputs.Rtsp;

/// <summary>Reads an RTSP camera in this process, on the calling thread.</summary>
internal static class RtspReader
{
    private const int MostRedirects = 5;

    public static void Read(CameraUrl url, bool withAudio, Connection connection, CancellationToken ct)
    {
        for (var redirects = 0; redirects <= MostRedirects; redirects++)
        {
            using var session = new RtspSession(url, connection, ct);
            var (tracks, redirect) = session.Describe();
            if (redirect is not null)
            {
                url = url.RedirectedTo(redirect);
                continue;
            }

            var videoTracks = tracks.FindAll(track => track.Kind == "video");
            var video = videoTracks.Select(track => VideoDepacketizer.For(track, connection))
                .FirstOrDefault(found => found is not null)
                ?? throw (tracks.Count > 0 && videoTracks.Count == 0
                    ? InputException.Unusable("The stream has no video. Check the path in the camera's URL.")
                    : new NeedsFfmpegException("The video is not plain H.264, H.265 or JPEG"));
            var videoChannel = session.SetUp(video.Track, 0)
                ?? throw new NeedsFfmpegException("The camera does not send over TCP");
            using var audio = withAudio ? AudioDepacketizer.For(tracks, connection) : null;
            try
            {
                Play(session, video, videoChannel, audio, connection);
            }
            catch (Exception error)
                when (audio is not null && !connection.HasFrames && error is InputException or SocketException)
            {
                connection.Log.Notice("The camera fails when asked for its sound, so it is read without.");
                withAudio = false;
            }
        }

        throw InputException.Unusable("The camera redirects without end. Check the path in its URL.");
    }

    private static void Play(
        RtspSession session, VideoDepacketizer video, int videoChannel, AudioDepacketizer? audio, Connection connection)
    {
        connection.AwaitsAudioSetup = audio is not null;
        var audioChannel = audio is null ? null : session.SetUp(audio.Track, videoChannel + 2);
        connection.AwaitsAudioSetup = false;
        connection.ExpectAudio(audioChannel is null ? null : audio?.Format);
        session.Play(
            (channel, packet) =>
            {
                if (channel == videoChannel)
                    video.Receive(packet, session.ArrivalUs);
                else if (channel == audioChannel)
                    audio!.Receive(packet, session.ArrivalUs);
            },
            () => audio?.Drain());
    }
}
