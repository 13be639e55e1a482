using System.Diagnostics;

namespace Egret.Os.Tests;

public sealed class ChildProgramTests
{
    [Fact]
    public async Task Bytes_stream_through_it_in_both_directions()
    {
        await using var child = new ChildProgram(new("cat"));
        var (sent, back) = (new byte[1 << 20], new byte[1 << 20]);
        new Random(1).NextBytes(sent);

        await Task.WhenAll(child.Input.WriteAsync(sent).AsTask(), child.Output.ReadExactlyAsync(back).AsTask());

        Assert.Equal(sent, back);
        Assert.Null(child.WaitForExit(TimeSpan.Zero));
        Assert.Equal((0, ""), await child.RunToEndAsync(default));
    }

    [Fact]
    public async Task A_flood_of_errors_does_not_block_it_and_leaves_the_first_line_and_the_last_few()
    {
        var heard = 0;
        await using var child = new ChildProgram(
            Shell(@"seq 100000 >&2; printf '\r\nno line end' >&2; echo done; exit 3"), keptLines: 3, onErrorLine: _ => heard++);

        Assert.Equal((3, "done\n"), await child.RunToEndAsync(default));
        Assert.Equal(["99999", "100000", "no line end"], child.ErrorLines);
        Assert.Equal(("1", 100_001), (child.FirstErrorLine, heard));
    }

    [Fact]
    public void An_endless_line_is_cut_short()
    {
        using var child = new ChildProgram(Shell(@"head -c 5000000 /dev/zero | tr '\0' x >&2"));

        Assert.Equal(0, child.WaitForExit());
        Assert.Equal(new string('x', 16 << 10), Assert.Single(child.ErrorLines));
    }

    [Fact]
    public void A_missing_program_gives_the_callers_error() => Assert.Throws<NotSupportedException>(
        () => new ChildProgram(new("/nonexistent/program"), error => new NotSupportedException("Install it.", error)));

    [Fact]
    public async Task Cancelling_kills_it_and_ends_a_read_of_its_output()
    {
        using var stop = new CancellationTokenSource();
        using var child = new ChildProgram(new("sleep", "600"), ct: stop.Token);
        var reading = Task.Run(child.Output.ReadByte);

        await stop.CancelAsync();

        Assert.Equal((-1, 128 + 9), (await reading, child.WaitForExit()));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Disposing_returns_when_it_is_gone(bool awaited)
    {
        var child = new ChildProgram(new("sleep", "600"));
        var id = child.Id;
        Assert.True(IsRunning($"{id}"));

        if (awaited)
            await child.DisposeAsync();
        else
            child.Dispose();

        Assert.False(IsRunning($"{id}"));
    }

    [Fact]
    public async Task Its_own_children_can_be_killed_with_it()
    {
        using var child = new ChildProgram(Shell("sleep 600 & echo $!; wait"), killsTree: true);
        using var output = new StreamReader(child.Output);
        var grandchild = (await output.ReadLineAsync())!;
        Assert.True(IsRunning(grandchild));

        child.Kill();

        await Eventually.TrueAsync(() => !IsRunning(grandchild));
    }

    [Fact]
    public void A_signal_reaches_it()
    {
        using var child = new ChildProgram(new("sleep", "600"));

        child.Signal(15);

        Assert.Equal(128 + 15, child.WaitForExit());
    }

    private static ProcessStartInfo Shell(string script) => new("sh", ["-c", script]);

    // An orphan that has died stays listed, as Z, until something collects it.
    private static bool IsRunning(string id)
    {
        try
        {
            return !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ");
        }
        catch (IOException)
        {
            return false;
        }
    }
}
