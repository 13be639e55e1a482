using Egret.Contracts;
using Egret.Platform.Rpc;
using Grpc.Core;

namespace Egret.Gateway.Tests.Api;

public sealed class StatusApiTests
{
    [Fact]
    public async Task Stats_health_and_metrics_answer_while_one_service_hangs_and_others_are_down()
    {
        await using var gateway = await GatewayHost.StartAsync(
            GatewayHost.Door + GatewayHost.Open, services => services.AddRpcService<WellRecorder>().AddRpcService<HungDecoder>());
        var health = gateway.JsonAsync("/healthz");
        var metrics = gateway.Http.GetStringAsync("/metrics");

        var stats = await gateway.JsonAsync("/api/stats");

        Assert.Equal(
            (14.99, true), ((double)stats["cameras"]!["door"]!["camera_fps"]!, (bool)stats["cameras"]!["door"]!["online"]!));
        Assert.Equal("The decoder does not answer.", (string?)stats["services"]!["decoder"]!["error"]);
        Assert.Equal("The tracker is not running.", (string?)stats["services"]!["tracker"]!["error"]);
        Assert.Equal("degraded", (string?)(await health)["status"]);
        Assert.Matches("""egret_camera_fps\{.*camera="door".*\} 14.99""", await metrics);
        Assert.Matches("""egret_service_up\{.*service="decoder".*\} 0""", await metrics);
        Assert.Equal("fault", (string?)stats["cameras"]!["door"]!["alerts"]!["state"]);
        Assert.StartsWith(
            "door: A fault keeps a person from being reported. The decoder does not answer.",
            (string?)(await health)["checks"]!["alerts"]!["description"]);
        Assert.Matches("""egret_camera_alert_state\{.*camera="door",state="fault"\} 1""", await metrics);
    }

    [Fact]
    public async Task The_config_has_what_home_assistant_reads_and_no_secret()
    {
        await using var gateway = await GatewayHost.StartAsync(GatewayHost.Open + """
            cameras:
              door:
                ffmpeg:
                  inputs:
                    - path: http://me:hunter2@127.0.0.1:1/door
                      input_args: ["-headers", "Authorization: Bearer hunter2"]
            """);

        var config = await gateway.JsonAsync("/api/config");

        Assert.DoesNotContain("hunter2", config.ToJsonString());
        Assert.Equal("frigate", (string?)config["mqtt"]!["topic_prefix"]);
        Assert.False((bool)config["cameras"]!["door"]!["audio"]!["enabled_in_config"]!);
        Assert.Equal(30, (int)config["cameras"]!["door"]!["motion"]!["threshold"]!);
        Assert.True(Version.Parse((await gateway.Http.GetStringAsync("/api/version")).Split('-')[0]) >= new Version(0, 12));
    }

    [Theory]
    [InlineData("http://nvr.test:5010", true)]
    [InlineData("/vod-transcoded", true)]
    [InlineData("nvr.test:5010", false)]
    [InlineData("http://me:hunter2@nvr.test", false)]
    public void The_proxy_url_that_the_page_is_given_must_be_usable_and_hold_no_password(string url, bool valid) =>
        Assert.Equal(
            valid, Config.ConfigFile.Parse($"{GatewayHost.Door}transcode_proxy: {{vod_proxy_url: '{url}'}}").Config is not null);

    private sealed class WellRecorder : RecorderService.RecorderServiceBase
    {
        public override Task<RecorderStatus> GetStatus(RecorderStatusRequest request, ServerCallContext context) =>
            Task.FromResult(new RecorderStatus { Inputs = { new InputStatus { Camera = "door", Online = true, Fps = 14.987 } } });
    }

    private sealed class HungDecoder : DecoderService.DecoderServiceBase
    {
        public override Task<DecoderStatus> GetStatus(DecoderStatusRequest request, ServerCallContext context) =>
            new TaskCompletionSource<DecoderStatus>().Task;
    }
}
