using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Egret.Web.Tests;

/// <summary>One Egret and one browser serve for all, since starting them is most of the cost.</summary>
public sealed class AccessPageTests : IDisposable
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    private readonly TempFolder folder = new();
    private EgretServer egret = null!;
    private Browser browser = null!;

    private IPage Page => browser.Page;

    [Fact]
    public async Task An_admin_manages_access_and_reads_the_system_and_a_viewer_gets_only_their_camera()
    {
        await using var hook = new WebhookServer();
        await hook.StartAsync();
        using var server = egret = await EgretServer.StartAsync($$"""
            restream: {enabled: false}
            detect: {enabled: false}
            birdseye: {enabled: true}
            notifications: {channels: {hook: {webhook: {url: '{{hook.Url}}'} } } }
            cameras:
              porch: {ffmpeg: {inputs: [{path: '{{await PatternVideo.MakeAsync(folder, "h264", "160x120")}}'}]} }
              vault: {ffmpeg: {inputs: [{path: 'rtsp://me:hunter2@127.0.0.1:{{Loopback.FreePort()}}/x'}]} }
            """);
        await using var opened = browser = await Browser.OpenAsync(egret);
        await browser.SignInAsync("wrong");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToHaveTextAsync("Wrong name or password.");
        await browser.AssertSoundAsync();
        await browser.SignInAsync(await egret.PasswordAsync());

        await AddAViewerAsync();
        await MakeAndRevokeATokenAsync();
        await MakeAClipKeyAndFindItsUseInTheAuditLogAsync();
        await SendATestAndDisarmAsync();
        await ReadTheSystemPageAsync();
        await SignInAsTheViewerAndChangeThePasswordAsync();
    }

    public void Dispose() => folder.Dispose();

    private async Task AddAViewerAsync()
    {
        await browser.GoToAsync("access");
        await ClickAsync("Add a user");
        await Field("Name").FillAsync("ann smith");
        await Field("Password").FillAsync("a long enough one");
        await Page.GetByRole(AriaRole.Switch).UncheckAsync();
        await Field("Porch").CheckAsync();
        await ClickAsync("Add");
        await Expect(Page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("A name has up to 64 letters");
        await browser.AssertSoundAsync();
        await Field("Name").FillAsync("ann");
        await ClickAsync("Add");
        await Expect(Row("ann")).ToContainTextAsync("Porch");

        await ClickAsync("Rights of ann");
        await Field("Role").SelectOptionAsync("admin");
        await Field("Role").SelectOptionAsync("viewer");
        await ClickAsync("Save");
        await Expect(Page.GetByRole(AriaRole.Dialog)).ToBeHiddenAsync();
        Assert.Equal("""["porch"]""", await Page.EvaluateAsync<string>(
            "async () => JSON.stringify((await (await fetch('api/users')).json())[1].cameras)"));
        await browser.AssertSoundAsync();
    }

    private async Task MakeAndRevokeATokenAsync()
    {
        await browser.GoToAsync("access/tokens");
        var token = await CreateAsync("Create a token", "Token");
        async Task<HttpStatusCode> UseAsync()
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, "/api/version");
            request.Headers.Authorization = new("Bearer", token);
            return (await egret.Http.SendAsync(request)).StatusCode;
        }

        Assert.Equal(HttpStatusCode.OK, await UseAsync());
        await ClickAsync($"Revoke {Markup}");
        await ClickAsync("Revoke");
        await Expect(Page.GetByText("No API tokens")).ToBeVisibleAsync();
        Assert.Equal(HttpStatusCode.Unauthorized, await UseAsync());
    }

    private async Task MakeAClipKeyAndFindItsUseInTheAuditLogAsync()
    {
        await browser.GoToAsync("access/stores");
        await ClickAsync("Edit Egret");
        await Field("Name").FillAsync("High Street");
        await ClickAsync("Save");
        await Expect(Page.GetByRole(AriaRole.Heading, new() { Name = "High Street", Exact = true })).ToBeVisibleAsync();
        using var till = new HttpClient { BaseAddress = egret.Http.BaseAddress };
        till.DefaultRequestHeaders.Add("X-DVRCloud-Key", await CreateAsync("Create a key", "Key"));
        var storeId = (await till.GetFromJsonAsync<JsonNode>("/api/v1/clips/whoami"))!["storeId"];
        var (fromUtc, toUtc) = (DateTime.UtcNow.AddMinutes(-1), DateTime.UtcNow);
        var order = new { storeId, cameraName = "porch", fromUtc, toUtc, receiptId = "R-77" };
        (await till.PostAsJsonAsync("/api/v1/clips/issue", order)).EnsureSuccessStatusCode();

        await browser.GoToAsync("access/audit");
        await Expect(Row("Key made")).ToBeVisibleAsync();
        await Field("Search").FillAsync("R-77");
        await Expect(Page.Locator("tbody tr")).ToHaveTextAsync([new Regex("Link made.*Receipt R-77")]);
        await browser.AssertSoundAsync();
        var csv = await Page.RunAndWaitForDownloadAsync(() => Page.GetByRole(AriaRole.Link, new() { Name = "CSV" }).ClickAsync());
        Assert.Contains(",R-77,", Assert.Single((await File.ReadAllLinesAsync(await csv.PathAsync())).Skip(1)));
    }

    private async Task SendATestAndDisarmAsync()
    {
        await browser.GoToAsync("access/notifications");
        await ClickAsync("Send a test to hook");
        await Expect(Page.GetByText("hook has taken the test.")).ToBeVisibleAsync();
        await Field("Armed").ClickAsync();
        await Expect(Field("Armed")).Not.ToBeCheckedAsync();
        await browser.AssertSoundAsync();
    }

    private async Task ReadTheSystemPageAsync()
    {
        await browser.GoToAsync("system");
        await Expect(Row("Porch").First).ToContainTextAsync("H264 160×120");
        await Expect(Row("Vault").First).ToContainTextAsync("Offline");
        await Expect(Page.GetByRole(AriaRole.Table, new() { Name = "Last errors" })).ToContainTextAsync("refused");
        await Expect(Page.GetByText("Egret makes no combined stream.")).ToBeVisibleAsync();
        await browser.AssertSoundAsync();

        await browser.GoToAsync("system/log?level=warning");
        await Field("Search the log").FillAsync("vault");
        await Expect(Page.GetByRole(AriaRole.Listitem).Filter(new() { HasNotText = "vault" })).ToHaveCountAsync(0);
        await Expect(Page.GetByRole(AriaRole.Listitem).First).ToContainTextAsync("vault");
        Assert.DoesNotContain("hunter2", await Page.ContentAsync());
        await browser.AssertSoundAsync();
    }

    private async Task SignInAsTheViewerAndChangeThePasswordAsync()
    {
        await ClickAsync("Account");
        await ClickAsync("Sign out");
        await Field("Name").FillAsync("ann");
        await browser.SignInAsync("a long enough one");
        await Expect(Page.GetByText("This page is for admins")).ToBeVisibleAsync();
        await browser.GoToAsync("live");
        await Browser.PlaysAsync(browser.Tile("Porch").Locator("video"), frames: 2);
        await Expect(browser.Tile("Vault")).ToHaveCountAsync(0);

        await ClickAsync("Account");
        await ClickAsync("Change password");
        await Field("Current password").FillAsync("a long enough one");
        await Field("New password").FillAsync("another long one");
        await Field("New password again").FillAsync("another long one");
        await ClickAsync("Save");
        await Expect(Page.GetByText("The password is set.")).ToBeVisibleAsync();
        await browser.AssertSoundAsync();
        (await egret.Http.PostAsJsonAsync("/api/login", new { user = "ann", password = "another long one" }))
            .EnsureSuccessStatusCode();
    }

    /// <returns>The secret, which is gone from the page once its dialog is closed.</returns>
    private async Task<string> CreateAsync(string button, string label)
    {
        await ClickAsync(button);
        await Field("Name").FillAsync(Markup);
        await ClickAsync("Create");
        var secret = await Field(label).InputValueAsync();
        await ClickAsync("Done");
        await Expect(Row(Markup)).ToContainTextAsync(secret[..12]);
        Assert.DoesNotContain(secret, await Page.ContentAsync());
        await browser.AssertSoundAsync();
        return secret;
    }

    private ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    private ILocator Row(string text) => Page.GetByRole(AriaRole.Row).Filter(new() { HasText = text });

    private Task ClickAsync(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();
}
