using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace Egret.Os.Tests;

[UnsupportedOSPlatform("windows")]
public sealed class AtomicFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_reader_of_the_old_file_keeps_it_whole(bool sync)
    {
        var path = folder.Write("file", "the old text");
        using var reader = File.OpenText(path);

        AtomicFile.Write(path, "new"u8.ToArray(), sync: sync);

        Assert.Equal(("the old text", "new"), (reader.ReadToEnd(), File.ReadAllText(path)));
        Assert.Equal([path], Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_no_draft()
    {
        var (path, draft) = (folder.Write("file", "old"), folder.PathOf("partial"));
        void FailHalfway(SafeFileHandle file)
        {
            RandomAccess.Write(file, "half"u8, 0);
            Assert.Equal(4, new FileInfo(draft).Length);
            throw new IOException("No space left on device.");
        }

        Assert.Throws<IOException>(() => AtomicFile.Write(path, FailHalfway, draft));

        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void A_secret_is_private_from_its_first_byte_though_a_crash_left_an_open_draft()
    {
        var path = folder.PathOf("key");
        File.SetUnixFileMode(folder.Write("key.new", "left over"), AtomicFile.OwnerOnly | UnixFileMode.OtherRead);
        UnixFileMode? whileWritten = null;

        AtomicFile.Write(path, file => whileWritten = File.GetUnixFileMode(file), mode: AtomicFile.OwnerOnly);

        Assert.Equal((AtomicFile.OwnerOnly, AtomicFile.OwnerOnly), (whileWritten, File.GetUnixFileMode(path)));
        Assert.Empty(File.ReadAllBytes(path));
    }

    [Fact]
    public void A_rename_can_refuse_to_overwrite()
    {
        var path = folder.Write("file", "old");

        Assert.Throws<IOException>(() => AtomicFile.Rename(folder.Write("draft", "new"), path, overwrite: false));

        Assert.Equal("old", File.ReadAllText(path));
    }

    [Fact]
    public void A_sync_that_fails_throws_unless_the_file_has_no_sync_at_all()
    {
        const int BadDescriptor = 9;
        using var closed = new SafeFileHandle(int.MaxValue, ownsHandle: false);
        using var device = File.OpenHandle("/dev/null", FileMode.Open, FileAccess.Write, FileShare.ReadWrite);

        Assert.Equal(BadDescriptor, Assert.Throws<IOException>(() => Libc.Sync(closed)).HResult);
        Assert.Null(Record.Exception(() => Libc.Sync(device)));
    }

    public void Dispose() => folder.Dispose();
}
