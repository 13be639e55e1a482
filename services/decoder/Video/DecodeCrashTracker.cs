using System.IO.MemoryMappedFiles;

namespace Egret.Decoder.Video;

/// <summary>
/// Notes, in a mapped file that outlives the process, while a camera's packet is inside libavcodec.
/// The next process finds the note still there, and so knows who to blame.
/// </summary>
internal sealed class DecodeCrashTracker : IDisposable
{
    private const int InsideAt = 0, CrashesAt = 4;

    private readonly MemoryMappedFile file;
    private readonly MemoryMappedViewAccessor view;
    private readonly Timer watchdog;
    private int inside;
    private long calls, callsAtLastCheck = -1;

    public DecodeCrashTracker(string path)
    {
        var stream = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);
        // Written out now: on a full disk, touching a page that has no block would be a crash of its own.
        if (stream.Length == 0)
            stream.Write(new byte[8]);
        stream.Flush();
        file = MemoryMappedFile.CreateFromFile(
            stream,
            null,
            0,
            MemoryMappedFileAccess.ReadWrite,
            HandleInheritability.None,
            leaveOpen: false);
        view = file.CreateViewAccessor();
        Crashes = view.ReadInt32(CrashesAt) + (view.ReadInt32(InsideAt) > 0 ? 1 : 0);
        view.Write(CrashesAt, Crashes);
        view.Write(InsideAt, 0);
        watchdog = new(_ => EndProcessIfStuck(), null, TimeSpan.Zero, TimeSpan.FromSeconds(30));
    }

    public int Crashes { get; }

    public Call Enter() => new(this);

    public void Dispose()
    {
        watchdog.Dispose();
        view.Dispose();
        file.Dispose();
    }

    // A native call cannot be interrupted, so a hang is made into a crash.
    private void EndProcessIfStuck()
    {
        var now = Interlocked.Read(ref calls);
        if (now == callsAtLastCheck && inside > 0)
            System.Diagnostics.Process.GetCurrentProcess().Kill();
        callsAtLastCheck = now;
    }

    internal readonly struct Call : IDisposable
    {
        private readonly DecodeCrashTracker crashTracker;

        public Call(DecodeCrashTracker crashTracker)
        {
            this.crashTracker = crashTracker;
            Interlocked.Increment(ref crashTracker.calls);
            crashTracker.view.Write(InsideAt, Interlocked.Increment(ref crashTracker.inside));
        }

        public void Dispose() => crashTracker.view.Write(InsideAt, Interlocked.Decrement(ref crashTracker.inside));
    }
}
