using System.Text.Json;
using Egret.Os;
using Egret.Platform;
using Egret.Recorder;
using FFMpegCore;
using FFMpegCore.Exceptions;

namespace Egret.Host.Demo;

/// <summary>Makes the demo's cameras and its config.</summary>
internal static class DemoSetup
{
    private const string InstalledFootage = "/usr/share/doc/opencv-doc/examples/data/vtest.avi";

    /// <returns>The path of the config, which is written afresh.</returns>
    public static async Task<string> PrepareAsync(DataFolder data, string? video, CancellationToken ct)
    {
        var cameras = video is null ? await FootageCamerasAsync(data, ct) : await OwnCameraAsync(video, ct);
        var path = data.PathOf("demo.yml");
        await File.WriteAllTextAsync(path, $"""
            # Written anew each time the demo starts. To keep your edits, copy it and run: egret serve --config FILE
            auth:
              reset_admin_password: true
            storage:
              max_gb: 2
            cameras:
            {cameras}

            """, ct);
        return path;
    }

    private static async Task<string> OwnCameraAsync(string video, CancellationToken ct)
    {
        await VideoFile.ProbeAsync(video, ct);
        return Camera("video", video) + "\n    objects:\n      track: [person, car, bicycle, dog, cat]";
    }

    private static async Task<string> FootageCamerasAsync(DataFolder data, CancellationToken ct)
    {
        var footage = Array.Find([Environment.GetEnvironmentVariable("EGRET_DEMO_FOOTAGE"), InstalledFootage], File.Exists)
            ?? throw new UserErrorException(
                "The demo footage, OpenCV's vtest.avi, was not found. On Debian or Ubuntu, get it with: apt install opencv-doc. "
                + "Or put its path in EGRET_DEMO_FOOTAGE, or name any video file: egret demo VIDEO");
        return $"""
            {Camera("campus", await EncodeAsync(footage, data.PathOf("footage", "campus.mp4"), "crop=768:432:0:40", 0, ct))}
                zones:
                  crossing:
                    coordinates: 0.3,0.35,0.75,0.35,0.85,0.75,0.25,0.75
            {Camera("path", await EncodeAsync(footage, data.PathOf("footage", "path.mp4"), "crop=512:288:256:100", 35, ct))}
            """;
    }

    // A JSON string is a YAML one too, and a doubled brace is a brace.
    private static string Camera(string name, string file) =>
        $"""
              {name}:
                ffmpeg:
                  inputs:
                    - path: {JsonSerializer.Serialize(
                Path.GetFullPath(file).Replace("{", "{{", StringComparison.Ordinal).Replace(
                    "}",
                    "}}",
                    StringComparison.Ordinal)
            )}
            """;

    /// <summary>Encodes a view once, as a camera would send it, so that playing it costs nothing.</summary>
    private static async Task<string> EncodeAsync(
        string footage,
        string target,
        string view,
        int fromSecond,
        CancellationToken ct)
    {
        if (File.Exists(target))
            return target;
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        try
        {
            await using (var source = File.OpenRead(footage))
            await using (var partial = File.Create(target + ".part"))
            {
                await FFMpegArguments.FromPipeInput(new FFMpegCore.Pipes.StreamPipeSource(source))
                    .OutputToPipe(new FFMpegCore.Pipes.StreamPipeSink(partial), options => options.WithCustomArgument(
                        $"-ss {fromSecond} -vf {view} -c:v libx264 -preset veryfast -crf 21 -bf 0 -g 20 "
                            + "-pix_fmt yuv420p -movflags frag_keyframe+empty_moov -f mp4"))
                    .ProcessAsynchronously(cancellationToken: ct);
                Libc.Sync(partial.SafeFileHandle);
            }
        }
        catch (FFMpegException error)
        {
            throw new UserErrorException($"ffmpeg could not encode {footage}. Check that it is installed, with libx264.", error);
        }

        AtomicFile.Rename(target + ".part", target);
        return target;
    }
}
