using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Egret.Config;
using Egret.Feed;
using Egret.Gateway.SignIn;
using Egret.Gateway.Tls;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.TranscodeProxy;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Egret.Gateway.Tests;

/// <summary>
/// The gateway and the proxy on a real socket and database, with every other service down unless a test adds it.
/// </summary>
internal sealed class GatewayHost : IAsyncDisposable
{
    public const string Door = "cameras: {door: {ffmpeg: {inputs: [{path: 'rtsp://me:hunter2@127.0.0.1:1/door'}]}}}\n";
    public const string Open = "auth: {enabled: false}\n";

    private readonly TempFolder folder = new();

    private GatewayHost(string config, Action<IServiceCollection>? add, string? data)
    {
        var address = new IPEndPoint(IPAddress.Loopback, Loopback.FreePort());
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(address, listen => listen.OfferTls()));
        builder.Services
            .AddSingleton<TimeProvider>(Clock)
            .AddSingleton(new LiveConfig(ConfigFile.Parse(config).Config! with { Restream = new() { Enabled = false } }))
            .AddSingleton(new DataFolder(data ?? folder.Root))
            .AddSingleton(new ListenAddress(address))
            .AddSingleton(new PasswordDisplay(password => Passwords.Writer.TryWrite(password)))
            .AddSingleton<IBus, MemoryBus>()
            .AddSingleton<IPublisher>(provider => provider.GetRequiredService<IBus>())
            .AddGateway()
            .AddFeed()
            .AddTranscodeProxy();
        add?.Invoke(builder.Services);
        App = builder.Build();
        App.MapGateway();
        App.MapTranscodeProxy();
        Http = new(new SocketsHttpHandler { UseCookies = false }) { BaseAddress = new($"http://{address}") };
    }

    public WebApplication App { get; }

    /// <summary>Keeps no cookies.</summary>
    public HttpClient Http { get; }

    public FakeTimeProvider Clock { get; } = new(DateTimeOffset.UtcNow);

    public Channel<string> Passwords { get; } = Channel.CreateBounded<string>(4);

    public static async Task<GatewayHost> StartAsync(
        string config = Door, Action<IServiceCollection>? add = null, string? data = null)
    {
        var host = new GatewayHost(config, add, data);
        await host.App.StartAsync();
        return host;
    }

    public T Get<T>()
        where T : notnull => App.Services.GetRequiredService<T>();

    public Task<string> PasswordAsync() =>
        Eventually.FindAsync(() => Task.FromResult(Passwords.Reader.TryPeek(out var password) ? password : null));

    public Task<HttpResponseMessage> LoginAsync(string password, string user = "admin") =>
        Http.PostAsJsonAsync("/api/login", new { user, password });

    /// <returns>The cookie, as <c>name=token</c>.</returns>
    public async Task<string> SignInAsync() => CookieOf(await LoginAsync(await PasswordAsync()));

    public static string CookieOf(HttpResponseMessage response) => response.Headers.GetValues("Set-Cookie").First().Split(';')[0];

    /// <param name="request">A method and a path, with a space between them.</param>
    public async Task<HttpResponseMessage> SendAsync(string request, params (string Name, string Value)[] headers)
    {
        using var message = new HttpRequestMessage(new(request.Split(' ')[0]), request.Split(' ')[1]);
        foreach (var (name, value) in headers)
            message.Headers.TryAddWithoutValidation(name, value);
        return await Http.SendAsync(message);
    }

    public async Task<int> StatusAsync(string request, params (string Name, string Value)[] headers) =>
        (int)(await SendAsync(request, headers)).StatusCode;

    /// <summary>Whatever the status.</summary>
    public async Task<JsonNode> JsonAsync(string path) =>
        (await (await Http.GetAsync(path)).Content.ReadFromJsonAsync<JsonNode>())!;

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await App.StopAsync();
        await App.DisposeAsync();
        folder.Dispose();
    }
}
