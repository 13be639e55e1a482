using System.ComponentModel;
using Egret.Decoder.Video;
using Egret.Os;

namespace Egret.Decoder;

/// <summary>What <c>egret doctor</c> says of video decoding.</summary>
public static class DecoderReport
{
    private static readonly string[] Codecs = ["h264", "hevc", "mjpeg"];

    public static async Task WriteAsync(TextWriter output, CancellationToken ct)
    {
        var present = Codecs.Where(codec => Libav.avcodec_find_decoder_by_name(codec) != 0);
        output.WriteLine(Libav.IsInstalled
            ? $"Decoders in libavcodec: {string.Join(", ", present)}"
            : "Decoders: libavcodec is not installed, so an ffmpeg child decodes each camera");
        try
        {
            await using var ffmpeg = new ChildProgram(new("ffmpeg", ["-v", "error", "-hwaccels"]));
            var methods = (await ffmpeg.RunToEndAsync(ct)).Output.Split('\n').Skip(1).Where(line => line != "");
            output.WriteLine(
                $"Hardware decoding that ffmpeg was built with: {string.Join(", ", methods.DefaultIfEmpty("none"))}");
        }
        catch (Win32Exception)
        {
            output.WriteLine("ffmpeg is not installed");
        }

        var nodes = Directory.Exists("/dev/dri") ? Directory.GetFiles("/dev/dri", "renderD*") : [];
        output.WriteLine($"Devices for VA-API and QSV: {string.Join(", ", nodes.Order().DefaultIfEmpty("none"))}");
    }
}
