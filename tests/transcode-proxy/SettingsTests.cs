using System.Net;
using Egret.Platform;

namespace Egret.TranscodeProxy.Tests;

public sealed class SettingsTests
{
    [Fact]
    public void Blank_variables_leave_the_defaults() => Assert.Equal(new(), ProxySettings.Read(_ => " "));

    [Fact]
    public void Variables_read_as_env_files_hold_them()
    {
        var settings = Read(
            "UPSTREAM=\"https://nvr.test/frigate\"", "PATH_PREFIX=converted/", "HOST=0.0.0.0\r", "CACHE_MB=4096",
            "FFMPEG=/opt/ffmpeg",
            "H264_BITRATE=1.5M", "MAX_WIDTH=1280", "MAX_HEIGHT=720", "MAX_TRANSCODES=7");

        Assert.Equal(
            new()
            {
                Upstream = new("https://nvr.test/frigate/"),
                PathPrefix = "/converted",
                Listen = new(IPAddress.Any, 5010),
                CacheBytes = 1L << 32,
                Ffmpeg = "/opt/ffmpeg",
                Rendition = new(1280, 720, 1_500_000),
                MaxTranscodes = 7,
            },
            settings);
    }

    [Fact]
    public void Every_bad_variable_is_named_and_no_password_is_shown()
    {
        string[] variables =
            ["UPSTREAM=http://me:hunter2@nvr.test", "PORT=70000", "H264_BITRATE=128", "PATH_PREFIX=/{x}", "CACHE_MB=-1"];

        var message = Assert.Throws<UserErrorException>(() => Read(variables)).Message;

        Assert.All(variables, variable => Assert.Contains($"TRANSCODE_PROXY_{variable.Split('=')[0]} must be", message));
        Assert.DoesNotContain("hunter2", message);
    }

    private static ProxySettings Read(params string[] variables) => ProxySettings.Read(
        variables.Select(line => line.Split('=', 2)).ToDictionary(pair => $"TRANSCODE_PROXY_{pair[0]}", pair => pair[1])
            .GetValueOrDefault);
}
