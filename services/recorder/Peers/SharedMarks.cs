using Egret.Contracts;
using Egret.Platform;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Egret.Store;
using Google.Protobuf;
using Microsoft.Extensions.Hosting;

namespace Egret.Recorder.Peers;

/// <summary>
/// Any recorder may hold kept footage, now or after a drain, so all have every mark on their disks. They learn them from the
/// database, where a mark that was taken off stays as a row without a body.
/// </summary>
internal sealed class SharedMarks(Database database, KeepMarks marks, OtherRecorders others, TimeProvider clock)
    : BackgroundService
{
    private readonly ConcurrencyGate gate = new();

    /// <param name="mark">Null when it is taken off.</param>
    public async Task TellAsync(string id, KeepMark? mark, CancellationToken ct)
    {
        try
        {
            await database.ExecuteAsync(
                "INSERT INTO keep_marks VALUES (@id, @body) ON CONFLICT (id) DO UPDATE SET body = excluded.body",
                new { id, body = mark?.ToByteArray() },
                ct);
            await SyncAsync(ct);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            throw Refusal.Unavailable($"The other recorders cannot be told: {error.Message}");
        }

        await others.SyncMarksAsync(ct);
    }

    public async Task SyncAsync(CancellationToken ct)
    {
        using var turn = await gate.EnterAsync(ct);
        var known = (await database.QueryAsync<(string Id, byte[]? Body)>("SELECT id, body FROM keep_marks", null, ct))
            .ToDictionary(row => row.Id, row => row.Body is null ? null : KeepMark.Parser.ParseFrom(row.Body));
        marks.Load();
        var expired = known.Values.OfType<KeepMark>().Where(marks.HasExpired).Select(mark => mark.Id).ToList();
        foreach (var id in known.Keys.Except(expired))
            Adopt(id, known[id], marks.Find(id));
        if (expired.Count > 0)
            await database.ExecuteAsync("DELETE FROM keep_marks WHERE id = @id", expired.Select(id => new { id }), ct);

        // Those made before this recorder joined the cluster.
        if (marks.All().FindAll(mark => !known.ContainsKey(mark.Id)) is [_, ..] older)
        {
            await database.ExecuteAsync(
                "INSERT INTO keep_marks VALUES (@Id, @Body) ON CONFLICT DO NOTHING",
                older.Select(mark => new { mark.Id, Body = mark.ToByteArray() }),
                ct);
        }

        marks.Behind = false;
    }

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        marks.Behind = true;
        return base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            try
            {
                await SyncAsync(stoppingToken);
            }
            catch (Exception) when (!stoppingToken.IsCancellationRequested)
            {
                // The heartbeat reports the database, and the recorder the disk.
                marks.Behind = true;
            }

            await Task.Delay(TimeSpan.FromSeconds(marks.Behind ? 2 : 30), clock, stoppingToken);
        }
    }

    private void Adopt(string id, KeepMark? shared, KeepMark? own)
    {
        // Each recorder works out by itself when a mark on an open event has ended.
        if (shared is null && own is not null)
            marks.Remove(id);
        else if (shared is not null && !shared.Equals(own) && (shared.HasEndUs || own is null))
            marks.Save(shared);
    }
}
