namespace Egret.Bench.Watching;

/// <summary>A camera's streams on an RTSP server, and the three programs that are measured on them.</summary>
/// <param name="SubUrl">The stream to detect on, if it is another.</param>
internal sealed record Rig(string MainUrl, string? SubUrl)
{
    public Task<EgretServer> StartEgretAsync(int cameras)
    {
        var inputs = SubUrl is null
            ? $"[{{path: '{MainUrl}'}}]"
            : $"[{{path: '{MainUrl}', roles: [record]}}, {{path: '{SubUrl}', roles: [detect]}}]";
        return EgretServer.StartAsync(
            "auth: {enabled: false}\ncameras:\n"
                + string.Concat(
                    Enumerable.Range(0, cameras).Select(number => $"  camera{number}: {{ffmpeg: {{inputs: {inputs}}}}}\n")));
    }

    /// <summary>What Frigate runs for a camera, with nothing but cat reading the frames.</summary>
    public ChildProcess StartBaseline(string folder)
    {
        static string Read(string url) =>
            "ffmpeg -nostdin -hide_banner -loglevel warning -threads 2 -avoid_negative_ts make_zero " +
            $"-fflags +genpts+discardcorrupt -rtsp_transport tcp -timeout 10000000 -use_wallclock_as_timestamps 1 -i {url}";
        const string Record =
            "-f segment -segment_time 10 -segment_format mp4 -reset_timestamps 1 -strftime 1 -c copy -an \"$0/%Y%m%d%H%M%S.mp4\"";
        var size = SubUrl is null ? "1280:720" : "640:360";
        var detect = $"-r 5 -vf fps=5,scale={size} -threads 2 -f rawvideo -pix_fmt yuv420p pipe: | cat >/dev/null";
        var script = SubUrl is null
            ? $"{Read(MainUrl)} {Record} {detect}"
            : $"{Read(MainUrl)} {Record} & {Read(SubUrl)} {detect}";
        return new("sh", ["-c", script, Directory.CreateDirectory(folder).FullName]);
    }

    /// <summary>
    /// Motion, recording untouched packets all the time and comparing 5 frames a second. It detects no objects.
    /// </summary>
    public ChildProcess StartMotion(string folder)
    {
        var config = Path.Combine(Directory.CreateDirectory(folder).FullName, "motion.conf");
        File.WriteAllText(config, $"""
            daemon off
            target_dir {folder}
            netcam_url {SubUrl ?? MainUrl}
            {(SubUrl is null ? "" : $"netcam_high_url {MainUrl}")}
            width {(SubUrl is null ? 1280 : 640)}
            height {(SubUrl is null ? 720 : 360)}
            framerate 5
            netcam_params capture_rate={Clips.Fps + 1}
            netcam_high_params capture_rate={Clips.Fps + 1}
            emulate_motion on
            movie_output on
            movie_passthrough on
            picture_output off
            webcontrol_port 0
            stream_port 0

            """);
        return new(Prerequisite.Program("motion"), ["-n", "-c", config]);
    }
}
