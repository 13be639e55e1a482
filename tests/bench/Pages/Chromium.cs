using Microsoft.Playwright;

namespace Egret.Bench.Pages;

/// <summary>The system's Chromium, with no GPU.</summary>
internal sealed class Chromium(IPlaywright playwright, IBrowser browser) : IAsyncDisposable
{
    public static async Task<Chromium> StartAsync()
    {
        var playwright = await Playwright.CreateAsync();
        return new(
            playwright,
            await playwright.Chromium.LaunchAsync(
                new() { ExecutablePath = Prerequisite.Program("chromium"), Args = ["--disable-gpu", "--disable-quic"] }));
    }

    /// <summary>A page with an empty cache.</summary>
    public Task<IPage> NewPageAsync(EgretServer egret) => browser.NewPageAsync(
        new() { BaseURL = $"{egret.Http.BaseAddress}", ViewportSize = new() { Width = 1280, Height = 720 } });

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }
}
