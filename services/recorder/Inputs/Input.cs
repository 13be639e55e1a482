using System.Net.Sockets;
using System.Security.Authentication;
using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Recorder.Inputs.Ffmpeg;
using Egret.Recorder.Inputs.Gstreamer;
using Egret.Recorder.Inputs.Http;
using Egret.Recorder.Inputs.Rtsp;
using Egret.Recorder.Live;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Inputs;

/// <summary>Keeps one input connected, for as long as it is configured.</summary>
internal sealed class Input(InputSettings settings, TimeProvider clock, ILogger logger, HubService.HubServiceClient? hub = null)
{
    private static readonly TimeSpan Steady = TimeSpan.FromSeconds(10);

    private readonly InputLog log = new(settings.Camera, settings.Path, clock, logger);
    private readonly FfmpegReader ffmpeg = new(settings);
    private readonly Lock gate = new();
    private GstreamerReader? gstreamer;
    private Action? watch;
    private bool hungOnAudio;

    public InputSettings Settings => settings;

    public InputBroadcaster Broadcaster { get; } = new() { Originals = HubCameras.ViewOf(settings.Path) is null ? null : new() };

    /// <summary>Called each second.</summary>
    public void Watch()
    {
        lock (gate)
            watch?.Invoke();
    }

    public async Task RunAsync(CancellationToken ct)
    {
        var retry = new Backoff(TimeSpan.FromSeconds(0.25), TimeSpan.FromSeconds(5));

        // Many cameras lock an account after a few quick failures.
        var loginRetry = new Backoff(TimeSpan.FromSeconds(5), TimeSpan.FromSeconds(60));
        while (!ct.IsCancellationRequested)
        {
            var started = clock.GetTimestamp();
            var connection = new Connection(Broadcaster, log, clock);
            var error = await ReadUntilFailureAsync(connection, ct);
            connection.Close();
            hungOnAudio = connection.AwaitsAudioSetup;
            if (ct.IsCancellationRequested)
                return;

            var known = Explain(error);
            var failure = known
                ?? InputException.Unusable("The stream could not be read. Set input_args to read it with ffmpeg.");
            log.Offline(failure.Message, known is null ? error : null);
            Broadcaster.Interrupt(failure.Cause, failure.Message, clock.NowUs());
            if (connection.IsOnline && clock.GetElapsedTime(started) > Steady)
            {
                retry.Reset();
                loginRetry.Reset();
            }

            var delay = (failure.Cause == GapCause.PasswordRefused ? loginRetry : retry).Next();
            await Task.Delay(delay, clock, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<Exception> ReadUntilFailureAsync(Connection connection, CancellationToken ct)
    {
        using var attempt = CancellationTokenSource.CreateLinkedTokenSource(ct);
        InputException? verdict = null;
        lock (gate)
        {
            watch = () =>
            {
                if ((verdict ??= connection.Watch()) is not null)
                    _ = attempt.CancelAsync();
            };
        }

        try
        {
            await ReadAsync(connection, attempt.Token);
            return verdict ?? InputException.Closed();
        }
        catch (Exception error)
        {
            return verdict ?? error;
        }
        finally
        {
            lock (gate)
                watch = null;
        }
    }

    private async Task ReadAsync(Connection connection, CancellationToken ct)
    {
        if (HubCameras.ViewOf(settings.Path) is { } view)
        {
            await new HubReader(hub!, view, Broadcaster.Originals!, clock).ReadAsync(connection, ct);
            return;
        }

        if (settings.Gstreamer is { } keys)
        {
            await (gstreamer ??= new(settings, keys, ffmpeg)).ReadAsync(connection, ct);
            return;
        }

        var path = settings.Path.Reveal();
        if (!CameraUrl.IsUrl(path))
        {
            await ffmpeg.ReadFileAsync(path, connection, ct);
            return;
        }

        var url = CameraUrl.Parse(path);
        if (hungOnAudio)
            log.Notice("The camera does not answer when asked for its sound, so it is read without.");
        try
        {
            await ((settings is { InputArgs: [], VideoFilter: null }, url.Address.Scheme) switch
            {
                (true, "rtsp" or "rtsps") =>
                    DedicatedThread.RunAsync(() => RtspReader.Read(url, settings.Audio && !hungOnAudio, connection, ct)),
                (true, "http" or "https") => HttpReader.ReadAsync(url, connection, ffmpeg, ct),
                _ => ffmpeg.ReadUrlAsync(url, paced: settings.InputArgs.Contains("image2"), connection, ct),
            });
        }
        catch (NeedsFfmpegException reason) when (!connection.HasFrames)
        {
            log.Notice($"{reason.Message}, so an ffmpeg child reads it.");
            await ffmpeg.ReadUrlAsync(url, paced: false, connection, ct);
        }
    }

    private static InputException? Explain(Exception error) => error switch
    {
        InputException known => known,
        UserErrorException => InputException.Unusable(error.Message),
        InvalidDataException =>
            InputException.Unusable($"The stream cannot be read: {error.Message}. Check the URL's port and path."),
        AuthenticationException => InputException.Unusable("The TLS handshake failed. Check the URL's scheme and port."),
        SocketException { SocketErrorCode: SocketError.ConnectionRefused } => InputException.ConnectionRefused(),
        SocketException { SocketErrorCode: SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData } =>
            InputException.UnknownHost(),
        SocketException { SocketErrorCode: SocketError.ConnectionReset or SocketError.Shutdown } => InputException.Closed(),
        SocketException => InputException.NoAnswer(),
        HttpRequestException { InnerException: { } cause } => Explain(cause),
        HttpRequestException => InputException.Unusable("The answer is not HTTP. Check the URL's scheme and port."),
        IOException => InputException.Closed(),
        _ => null,
    };
}
