using System.Diagnostics.Metrics;
using Egret.Config;
using Egret.Config.Watching;
using Egret.Platform;
using k8s.Models;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.ConfigBuilder.Watching;

/// <summary>
/// A config that comes from a ConfigMap. It is watched through the API, since the kubelet takes a minute or so to bring
/// a change to a mounted one.
/// </summary>
public sealed partial class ConfigMapSource(ConfigMapAddress address, DataFolder data, ConfigEnvironment environment)
    : IDisposable
{
    private readonly ConfigMapReader reader = new(address);
    private readonly ConfigMapCopy copy = new(address, data);

    public string ConfigPath => copy.ConfigPath;

    /// <summary>
    /// Puts the config to start from at <see cref="ConfigPath"/>: the cluster's, or the last good one if that is bad or out
    /// of reach. With neither it waits, since a config builder may be about to write the first.
    /// </summary>
    public async Task PrepareAsync(Action<string> tell, CancellationToken ct)
    {
        var backoff = NewBackoff();
        for (string? told = null; ; await Task.Delay(backoff.Next(), ct))
        {
            string cause;
            try
            {
                Store(await reader.FollowAsync(ct).FirstAsync(ct));
                if (!copy.HasLastGood || ConfigFile.Load(ConfigPath, environment).Config is not null)
                    return;
                cause = $"The config in the {address} has errors.";
            }
            catch (Exception error) when (!ct.IsCancellationRequested)
            {
                cause = reader.Explain(error);
            }

            if (OnDisk(copy.RestoreLastGood))
            {
                tell($"{cause} Starting from the last good copy.");
                return;
            }

            if (cause != told)
                tell($"{told = cause} Waiting.");
        }
    }

    /// <summary>Keeps the file at <see cref="ConfigPath"/> in step with the ConfigMap for as long as the host runs.</summary>
    public void AddTo(IServiceCollection services) =>
        services.AddHostedService(provider => ActivatorUtilities.CreateInstance<Follower>(provider, this));

    public void Dispose() => reader.Dispose();

    private static Backoff NewBackoff() => new(TimeSpan.FromSeconds(0.25), TimeSpan.FromSeconds(3));

    private void Store(V1ConfigMap? map)
    {
        var files = ConfigMapCopy.FilesOf(map ?? throw new UserErrorException($"There is no {address}."));
        if (!files.ContainsKey(address.Key))
            throw new UserErrorException($"The {address} has no key {address.Key}.");
        OnDisk(() =>
        {
            copy.Write(files);
            return true;
        });
    }

    private bool OnDisk(Func<bool> write)
    {
        try
        {
            return write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UserErrorException($"The {address} cannot be copied to {data.Root}: {error.Message.TrimEnd('.')}.", error);
        }
    }

    private sealed partial class Follower : BackgroundService
    {
        private readonly ConfigMapSource source;
        private readonly TimeProvider clock;
        private readonly ILogger logger;
        private string? fault;

        public Follower(ConfigMapSource source, ConfigStatus status, TimeProvider clock, ILogger<ConfigMapSource> logger)
        {
            (this.source, this.clock, this.logger) = (source, clock, logger);
            status.Accepted += KeepAsGood;
        }

        protected override async Task ExecuteAsync(CancellationToken stoppingToken)
        {
            using var meter = new Meter("Egret.ConfigMap");
            meter.CreateObservableGauge(
                "egret.config.source_up", () => fault is null ? 1 : 0, description: "1 while the ConfigMap can be read.");
            var backoff = NewBackoff();
            while (!stoppingToken.IsCancellationRequested)
            {
                try
                {
                    await foreach (var map in source.reader.FollowAsync(stoppingToken))
                        Take(map);
                    backoff.Reset();
                }
                catch (Exception error)
                {
                    if (!stoppingToken.IsCancellationRequested)
                        Report(source.reader.Explain(error));
                }

                await Task.Delay(backoff.Next(), clock, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }

        private void Take(V1ConfigMap? map)
        {
            source.Store(map);
            if (Interlocked.Exchange(ref fault, null) is not null)
                LogBack(logger);
        }

        private void KeepAsGood(string text)
        {
            try
            {
                source.copy.KeepAsGood(text);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                LogNotKept(logger, error.Message);
            }
        }

        private void Report(string cause)
        {
            if (Interlocked.Exchange(ref fault, cause) != cause)
                LogAway(logger, cause);
        }

        [LoggerMessage(LogLevel.Warning, "{Cause} The last good config keeps running.")]
        private static partial void LogAway(ILogger logger, string cause);

        [LoggerMessage(LogLevel.Information, "The ConfigMap is being watched again.")]
        private static partial void LogBack(ILogger logger);

        [LoggerMessage(LogLevel.Warning, "No copy of this config could be kept to start from: {Cause}")]
        private static partial void LogNotKept(ILogger logger, string cause);
    }
}
