using Egret.Config;
using Egret.Config.Watching;
using Egret.Editing;
using Egret.Platform;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Egret.Gateway.Settings;

/// <summary>Saves edits of the config file, one at a time, and waits until they are in force.</summary>
internal sealed partial class ConfigEditor(
    ConfigOrigin origin, LiveConfig live, TimeProvider clock, ILogger<ConfigEditor> logger, ConfigStatus? status = null)
{
    private const int MostWaiting = 16;
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    private readonly ConcurrencyGate gate = new(1, MostWaiting, () =>
        new HttpErrorException(StatusCodes.Status429TooManyRequests, "Too many edits are waiting. Try again."));

    public IReadOnlyList<string> NeedRestart => status?.Report.NeedRestart ?? [];

    public ConfigSnapshot Read()
    {
        try
        {
            return new(origin, live.Written);
        }
        catch (EditRefusedException refusal)
        {
            throw new HttpErrorException(StatusCodes.Status404NotFound, refusal.Message);
        }
    }

    /// <param name="revision">The one that the edit starts from, if it is known.</param>
    /// <param name="user">Who saves it; null only to check it.</param>
    /// <returns>The file as it was, the draft, and whether that has been saved.</returns>
    public async Task<(ConfigSnapshot File, ConfigDraft Draft, bool Saved)> EditAsync(
        Func<ConfigSnapshot, ConfigDraft> edit, string? revision, string? user, CancellationToken ct)
    {
        using var turn = await gate.EnterAsync(ct);
        var file = Read();
        // Replicas each have their own copy of a read-only file, and nothing can be lost there.
        if (revision is not null && revision != file.Revision && file.ReadOnly is null)
            throw Changed();
        var draft = edit(file);
        var saves = user is not null && draft.IsValid && file.ReadOnly is null;
        if (saves && draft.Patch?.Text != "")
            await SaveAsync(file, draft, user!);
        return (file, draft, saves);
    }

    private static HttpErrorException Changed() => new(
        StatusCodes.Status412PreconditionFailed,
        "The file has been changed since you opened it. Load it again, and repeat the edit.");

    [LoggerMessage(LogLevel.Information, "{User} saved {File}")]
    private static partial void LogSaved(ILogger logger, string user, string file);

    private async Task SaveAsync(ConfigSnapshot file, ConfigDraft draft, string user)
    {
        var applied = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        void OnAccepted(string text)
        {
            if (draft.Is(text))
                applied.TrySetResult();
        }

        status?.Accepted += OnAccepted;
        try
        {
            if (!file.Save(draft))
                throw Changed();
            LogSaved(logger, user, file.Name);
            if (status is not null)
                await applied.Task.WaitAsync(LongestWait, clock).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UserErrorException($"{file.Name} could not be written, and is as it was: {error.Message}", error);
        }
        finally
        {
            status?.Accepted -= OnAccepted;
        }
    }
}
