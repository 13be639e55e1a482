using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Egret.Gateway.Onvif;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Gateway.Tests.Settings;

public sealed class OnvifTests
{
    [Fact]
    public async Task A_search_finds_the_camera_at_the_address_that_it_answers_from()
    {
        using var camera = new OnvifResponder();
        await using var host = await GatewayHost.StartAsync(
            GatewayHost.Open, services => services.AddSingleton(new DiscoveryAddress(camera.Discovery)));

        var found = await Eventually.FindAsync(async () =>
            (await PostAsync(host, "discover?seconds=0.3", new { })).Reply.AsArray().SingleOrDefault());

        Assert.Equal(
            $"http://{camera.Address}/onvif/device_service|Porch <b>|IPC-42",
            $"{found["address"]}|{found["name"]}|{found["model"]}");
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task The_streams_come_largest_first_from_a_camera_whose_clock_is_hours_off(bool isModern, bool usesHttpDigest)
    {
        using var camera = new OnvifResponder { IsModern = isModern, UsesHttpDigest = usesHttpDigest, RtspPort = 8555 };
        await using var host = await GatewayHost.StartAsync(GatewayHost.Open);

        var (status, reply) = await StreamsAsync(host, camera.Address, OnvifResponder.Password);
        var refused = await StreamsAsync(host, camera.Address, "wrong");

        Assert.True(status == 200, reply.ToString());
        Assert.Equal(
            ["main h264 640 rtsp://127.0.0.1:8555/main?a=1&b=2", "sub h264 320 rtsp://127.0.0.1:8555/sub?a=1&b=2"],
            reply["streams"]!.AsArray().Select(each => $"{each!["name"]} {each["codec"]} {each["width"]} {each["url"]}"));
        Assert.DoesNotContain(camera.Heard, call => call.Contains(OnvifResponder.Password));
        Assert.Equal(502, refused.Status);
        Assert.Contains("refused the login", $"{refused.Reply["message"]}");
    }

    [Fact]
    public async Task What_is_no_camera_gets_a_cause()
    {
        using var page = new OnvifResponder { Babble = "<html>Welcome" };
        using var entities = new OnvifResponder { Babble = "<!DOCTYPE a [<!ENTITY b 'c'>]><GetDeviceInformationResponse/>" };
        await using var host = await GatewayHost.StartAsync(GatewayHost.Open);
        async Task<string> Cause(string address) =>
            await StreamsAsync(host, address, OnvifResponder.Password) is var (status, reply)
                ? $"{status} {reply["message"]}"
                : "";

        Assert.StartsWith("502 The answer is not ONVIF", await Cause(page.Address));
        Assert.StartsWith("502 The answer is not ONVIF", await Cause(entities.Address));
        Assert.StartsWith("502 The camera does not answer", await Cause($"127.0.0.1:{Loopback.FreePort()}"));
        Assert.StartsWith("400 The address must be", await Cause($"rtsp://{page.Address}"));
        Assert.StartsWith("400 The address must be", await Cause(""));
        Assert.Equal(409, (await PostAsync(host, "discover", new { })).Status);
    }

    private static Task<(int Status, JsonNode Reply)> StreamsAsync(GatewayHost host, string address, string password) =>
        PostAsync(host, "streams", new { address, user = OnvifResponder.User, password });

    private static async Task<(int Status, JsonNode Reply)> PostAsync(GatewayHost host, string route, object body)
    {
        using var response = await host.Http.PostAsJsonAsync($"/api/onvif/{route}", body);
        return ((int)response.StatusCode, (await response.Content.ReadFromJsonAsync<JsonNode>())!);
    }
}
