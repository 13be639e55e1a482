using System.Text.Json;
using Egret.Config;
using Egret.Contracts;
using Egret.Os;
using Egret.Platform;

namespace Egret.Store.Switches;

/// <summary>The switch cannot be put there. The message says why.</summary>
public sealed class SwitchRefusedException(string message) : Exception(message);

/// <summary>
/// Keeps the switches in the database, and lays them over this process's <see cref="LiveConfig"/>, so that no service need know
/// of them. A copy in the data folder lets a camera that was turned off stay off from the first moment, database or not.
/// </summary>
public sealed class SwitchStore(Database database, LiveConfig config, DataFolder data, TimeProvider clock)
{
    internal static readonly Schema Schema = new("switches",
    [
        """
        CREATE TABLE switches (
            camera TEXT NOT NULL,
            name TEXT NOT NULL,
            value BIGINT NOT NULL,
            written BIGINT NOT NULL,
            changed_us BIGINT NOT NULL,
            PRIMARY KEY (camera, name));
        """,
    ]);

    private readonly ConcurrencyGate gate = new();
    private volatile IReadOnlyList<Position> positions = [];
    private EgretConfig? prunedFor;

    private string CopyPath => data.PathOf("switches.json");

    public long ValueOf(string camera, Switch which) => Find(camera, which)?.Value
        ?? Position.WrittenIn(config.Unswitched, camera, which.Name) ?? 0;

    /// <summary>From when the camera's alerts are wanted, which may be in the future. Null while they are turned off.</summary>
    public long? ArmedFromUs(string camera) =>
        ValueOf("", Switch.Notifications) == 0 || ValueOf(camera, Switch.Notifications) == 0
            ? null
            : Math.Max(
                new[] { Find("", Switch.Notifications), Find(camera, Switch.Notifications), Find(camera, Switch.SuspendedUntil) }
                    .Max(position => position?.ChangedUs ?? 0),
                ValueOf(camera, Switch.SuspendedUntil) * Microseconds.PerSecond);

    public Task ArmAsync(bool armed, CancellationToken ct) => StoreAsync("", Switch.Notifications, armed ? 1 : 0, ct);

    /// <exception cref="SwitchRefusedException">Nothing was changed.</exception>
    public async Task SetAsync(string camera, Switch which, long value, CancellationToken ct)
    {
        // Another process may have moved a switch that this one depends on.
        await RefreshAsync(ct);
        if (config.Unswitched.Cameras.GetValueOrDefault(camera) is not { } written)
            throw new SwitchRefusedException($"There is no camera named {ProblemList.Quote(camera)}.");
        if (value < which.Least || value > which.Most)
            throw new SwitchRefusedException($"{which.Name} must be from {which.Least} to {which.Most}.");
        if (value == 1 && (which == Switch.Enabled || which == Switch.Recordings) && which.Read(written) == 0)
            throw new SwitchRefusedException($"The config has {which.Name} off for {camera}, and only it can turn that on.");
        if (value == 0 && which == Switch.Motion && ValueOf(camera, Switch.Detect) == 1)
            throw new SwitchRefusedException($"Detection on {camera} needs motion. Turn detect off first.");
        if (value == 1 && which == Switch.Detect)
            await StoreAsync(camera, Switch.Motion, 1, ct);
        await StoreAsync(camera, which, value, ct);
    }

    /// <summary>Takes up what other processes have switched.</summary>
    public async Task RefreshAsync(CancellationToken ct)
    {
        using var turn = await gate.EnterAsync(ct);
        var stored = (await database.QueryAsync<Position>(
            "SELECT camera, name, value, written, changed_us FROM switches ORDER BY camera, name", null, ct)).ToList();
        if (!stored.SequenceEqual(positions))
        {
            Lay(stored);
            SaveCopy(stored);
        }

        await PruneAsync(stored, ct);
    }

    internal void LoadCopy()
    {
        try
        {
            var copy = JsonSerializer.Deserialize<List<Position?>>(File.ReadAllBytes(CopyPath)) ?? [];
            Lay([.. copy.OfType<Position>().Where(position => position.Camera is not null)]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException)
        {
            // The database has them too.
        }
    }

    private Position? Find(string camera, Switch which) =>
        positions.FirstOrDefault(each => each.Camera == camera && each.Name == which.Name && each.HoldsFor(config.Unswitched));

    private void Lay(IReadOnlyList<Position> next)
    {
        positions = next;
        config.Overlay(written => Position.Overlay(written, next));
    }

    private async Task StoreAsync(string camera, Switch which, long value, CancellationToken ct)
    {
        await RefreshAsync(ct);
        if (ValueOf(camera, which) == value)
            return;
        await database.ExecuteAsync(
            """
            INSERT INTO switches VALUES (@Camera, @Name, @Value, @Written, @ChangedUs)
            ON CONFLICT (camera, name) DO UPDATE SET
                value = excluded.value, written = excluded.written, changed_us = excluded.changed_us
            """,
            new Position(
                camera, which.Name, value, Position.WrittenIn(config.Unswitched, camera, which.Name) ?? 0, clock.NowUs()),
            ct);
        await RefreshAsync(CancellationToken.None);
    }

    // Or it would hold again if the edit were undone. Only once for each file: another process may have a newer one.
    private async Task PruneAsync(List<Position> stored, CancellationToken ct)
    {
        var written = config.Unswitched;
        // With a hub, a camera that is missing may be a node's that this process has yet to hear of.
        bool IsOverruled(Position position) => !position.HoldsFor(written)
            && (written.Hub is null || position.Camera is "" || written.Cameras.ContainsKey(position.Camera));
        if (!ReferenceEquals(written, prunedFor) && stored.FindAll(IsOverruled) is [_, ..] overruled)
        {
            await database.ExecuteAsync(
                "DELETE FROM switches WHERE camera = @Camera AND name = @Name AND changed_us = @ChangedUs", overruled, ct);
        }

        prunedFor = written;
    }

    private void SaveCopy(List<Position> stored)
    {
        try
        {
            Directory.CreateDirectory(data.Root);
            AtomicFile.Write(CopyPath, JsonSerializer.SerializeToUtf8Bytes(stored));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The next start then goes by an older copy, until the database answers.
        }
    }
}
