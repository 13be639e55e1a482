using Egret.Platform;
using Egret.Store;

namespace Egret.Recorder.Index;

/// <summary><c>recordings.db</c>: a copy of what the files say, for looking things up. Nothing is lost with it.</summary>
internal sealed class IndexFile(DataFolder data) : IDisposable
{
    private static readonly Schema Schema = new("recordings",
    [
        """
        CREATE TABLE hours (
            volume BIGINT NOT NULL, camera TEXT NOT NULL, start_us BIGINT NOT NULL,
            size_bytes BIGINT NOT NULL, journal_bytes BIGINT NOT NULL,
            PRIMARY KEY (volume, camera, start_us)) WITHOUT ROWID;
        CREATE TABLE recordings (
            camera TEXT NOT NULL, start_us BIGINT NOT NULL, run BIGINT NOT NULL, volume BIGINT NOT NULL,
            end_us BIGINT NOT NULL, size_bytes BIGINT NOT NULL, totals BLOB NOT NULL,
            PRIMARY KEY (camera, start_us, run)) WITHOUT ROWID;
        CREATE TABLE activity (
            camera TEXT NOT NULL, start_us BIGINT NOT NULL, analysed BIGINT NOT NULL, motion BIGINT NOT NULL,
            objects BIGINT NOT NULL, alert BIGINT NOT NULL, detection BIGINT NOT NULL,
            PRIMARY KEY (camera, start_us)) WITHOUT ROWID;
        CREATE TABLE gaps (
            camera TEXT NOT NULL, hour_us BIGINT NOT NULL, start_us BIGINT NOT NULL, end_us BIGINT NOT NULL,
            cause BIGINT NOT NULL, reason TEXT NOT NULL,
            PRIMARY KEY (camera, hour_us, start_us)) WITHOUT ROWID;
        """,
    ]);

    public SqliteDatabase Database { get; } = new(data.PathOf("recordings.db"), [Schema]);

    public void Dispose() => Database.Dispose();
}
