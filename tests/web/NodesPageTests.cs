using Microsoft.Playwright;
using NetMQ;
using NetMQ.Sockets;
using static Microsoft.Playwright.Assertions;

namespace Egret.Web.Tests;

public sealed class NodesPageTests
{
    private const string Name = "<i>Barn</i>";

    [Fact]
    public async Task A_nodes_readings_are_plotted_and_its_events_listed_until_it_is_forgotten()
    {
        var address = $"tcp://127.0.0.1:{Loopback.FreePort()}";
        using var egret = await EgretServer.StartAsync($$"""
            auth: {enabled: false}
            restream: {enabled: false}
            hub: {listen: '{{address}}'}
            """);
        using (var node = new RequestSocket(address))
        {
            (string, int)[] events = [("Temp|50 F", 48), ("Temp|61 F", 5), ("Temp|77 F", 1), ("light|dark", 1)];
            foreach (var (text, hoursAgo) in events)
            {
                var header = new ImageZmq.Header($"{Name}|{text}") { Time = DateTimeOffset.UtcNow.AddHours(-hoursAgo) };
                node.SendMoreFrame(header.ToBytes());
                node.SendFrame([0]);
                Assert.True(node.TryReceiveFrameString(TimeSpan.FromSeconds(90), out _));
            }
        }

        await using var browser = await Browser.OpenAsync(egret);
        var (page, plot) = (browser.Page, browser.Page.GetByRole(AriaRole.Slider));
        ILocator Button(string name) => page.GetByRole(AriaRole.Button, new() { Name = name });
        await browser.GoToAsync("nodes");
        await Expect(browser.Tile(Name)).ToContainTextAsync("77 °F");
        await browser.AssertSoundAsync();

        await page.GetByRole(AriaRole.Link, new() { Name = Name }).ClickAsync();
        await Expect(plot).ToHaveAccessibleNameAsync("Temp, from 61 °F to 77 °F");
        await Expect(page.GetByRole(AriaRole.Table)).ToContainTextAsync("dark");
        await Button("Week").ClickAsync();
        await Expect(plot).ToHaveAccessibleNameAsync("Temp, from 50 °F to 77 °F");
        await plot.PressAsync("ArrowLeft");
        await Expect(page.Locator("figcaption")).ToContainTextAsync("61 °F");
        await browser.AssertSoundAsync();

        await Button("Forget").ClickAsync();
        await page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Button, new() { Name = "Forget" }).ClickAsync();
        await Expect(page.GetByText("No node has sent anything yet")).ToBeVisibleAsync();
    }
}
