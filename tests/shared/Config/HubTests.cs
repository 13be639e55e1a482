using System.Net;
using static Egret.Config.Tests.Configs;

namespace Egret.Config.Tests;

public sealed class HubTests
{
    [Theory]
    [InlineData("0.0.0.0", "5555", "0.0.0.0:5555")]
    [InlineData("::", "5555", "[::]:5555")]
    [InlineData("192.0.2.1", "5555", "192.0.2.1:5555")]
    [InlineData("127.0.0.1", "5555", "127.0.0.1:5555")]
    [InlineData("127.0.0.1", "tcp://*:5555", "0.0.0.0:5555")]
    [InlineData("0.0.0.0", "tcp://localhost:5555", "127.0.0.1:5555")]
    public void A_bare_port_is_on_the_address_of_the_pages(string pages, string listen, string used) =>
        Assert.Equal(used, $"{HubConfig.EndPointOf(listen, IPAddress.Parse(pages))}");

    [Theory]
    [InlineData("hub: {listen: 'udp://127.0.0.1:1'}", "hub.listen")]
    [InlineData("hub: {subscribe: ['barn:5567']}", "hub.subscribe")]
    [InlineData("hub: {listen: 5555, curve: {secret_key: short}}", "hub.curve.secret_key")]
    [InlineData("hub: {patience: soon}", "hub.patience")]
    [InlineData("cameras: {barn: 'hub://Barn'}", "needs the hub")]
    public void A_fault_names_its_key(string text, string expected) => Assert.Contains(expected, Parse(text).OnlyError());

    [Fact]
    public void A_view_gets_a_camera_with_the_global_sections_unless_the_file_has_one_for_it()
    {
        const string Text = "hub: {listen: 5555}\ncameras: {barn: 'hub://Barn', Shed: 'rtsp://cam/1'}\ndetect: {fps: 2}";
        var live = new LiveConfig(Parse(Text).Good());

        live.SetViews([new("Barn", false), new("Shed", false), new("Gate", Tracked: true)]);

        Assert.Equal(["barn", "Shed", "hub-Shed", "Gate"], live.Current.Cameras.Keys);
        var (shed, gate) = (live.Current.Cameras["hub-Shed"], live.Current.Cameras["Gate"]);
        Assert.Equal(
            ("Shed", 2, true, false), (HubCameras.ViewOf(shed), shed.Detect.Fps, shed.Detect.Enabled, gate.Detect.Enabled));
        Assert.Equal(
            ["updates the nodes' cameras (detect.fps)"],
            ConfigChange.Between(Parse("hub: {listen: 1}").Good(), Parse("hub: {listen: 1}\ndetect: {fps: 2}").Good()).Lines());
    }
}
