using System.Runtime.Versioning;
using System.Text;
using Egret.Config;
using static Egret.Editing.Tests.EditedFile;

namespace Egret.Editing.Tests;

[UnsupportedOSPlatform("windows")]
public sealed class SavingTests
{
    private const string Text = "# café\ndetect:\n  fps: 5\ncameras:\n  a: rtsp://me:hunter2@h/1\n";

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", true, "\n")]
    public void The_encoding_and_the_line_endings_stay(string name, bool marked, string ending)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] Saved(string text) => [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(text.Replace("\n", ending))];
        using var file = new EditedFile(Saved(Text));

        file.Set("detect.sleep=false");
        file.Retype("fps: 5", "fps: 7");

        Assert.Equal(Saved(Text.Replace("fps: 5", "fps: 7\n  sleep: false")), File.ReadAllBytes(file.Path));
    }

    [Theory]
    [InlineData(new byte[] { (byte)'#', 0xE9, (byte)'\n' })]
    [InlineData(new byte[] { 0xFF, 0xFE, (byte)'#', 0, 0x00, 0xD8, (byte)'\n', 0 })]
    public void A_file_that_saving_would_damage_is_not_edited(byte[] bytes)
    {
        using var file = new EditedFile(Text);
        File.WriteAllBytes(file.Path, bytes);

        Assert.Contains(file.Path, Assert.Throws<EditRefusedException>(() => file.Read()).Message);
    }

    [Fact]
    public void Lines_that_are_oddly_written_stay_so()
    {
        const string odd = "objects:\r\n  track: [car,\ndog]\r\ndetect:\n\u00A0\u00A0sleep: no  \r\n  fps: 5";
        using var file = new EditedFile(odd);

        Assert.Equal(
            odd.Replace("fps: 5", "fps: 7\r\n  width: 64\r\n  height: 64"),
            file.Set("detect.fps=7", "detect.width=64", "detect.height=64"));
    }

    [Fact]
    public void An_edit_by_someone_else_is_never_overwritten()
    {
        using var file = new EditedFile(Text);
        var snapshot = file.Read();
        var draft = snapshot.Draft([Change("detect.fps=7")]);
        File.WriteAllText(file.Path, $"{Text}# theirs\n");

        Assert.False(snapshot.Save(draft));
        Assert.NotEqual(snapshot.Revision, file.Read().Revision);
        Assert.Equal($"{Text}# theirs\n", file.Text);
        Assert.Single(Directory.GetFiles(file.Folder));
    }

    [Fact]
    public void A_link_stays_a_link_and_its_target_is_replaced_whole_with_its_permissions()
    {
        using var file = new EditedFile(Text);
        var target = Path.Combine(file.Folder, "real.yml");
        File.Move(file.Path, target);
        File.CreateSymbolicLink(file.Path, "real.yml");
        File.SetUnixFileMode(target, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        using var openMeanwhile = new StreamReader(new FileStream(target, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));

        Assert.Contains("fps: 7", file.Set("detect.fps=7"));
        Assert.Equal(Text, openMeanwhile.ReadToEnd());
        Assert.Equal("real.yml", new FileInfo(file.Path).LinkTarget);
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(target));
    }

    [Fact]
    public void A_draft_that_the_watcher_would_refuse_is_refused()
    {
        using var file = new EditedFile(Text);

        var draft = file.Read(ConfigFile.Parse(Text).Config).Draft("detect: {fps: 5}\n");

        Assert.Contains("cameras: {}", Assert.Single(draft.Problems).Message);
    }

    [Fact]
    public void A_file_is_read_only_by_its_permissions_or_because_it_was_built()
    {
        using var locked = new EditedFile(Text);
        using var built = new EditedFile($"# Built from commit 1234567\n{Text}");
        Assert.Null(locked.Read().ReadOnly);
        File.SetUnixFileMode(locked.Path, UnixFileMode.UserRead);

        Assert.Equal((ReadOnlyCause.File, ReadOnlyCause.Built), (locked.Read().ReadOnly, built.Read().ReadOnly));
    }

    [Theory]
    [InlineData(Text, "detect.fps=7", "cameras.b=\"b.mp4\"", "motion.threshold=9")]
    [InlineData("\uFEFFdetect:\r\n  fps: 5", "detect.fps=7", "motion.threshold=9")]
    [InlineData("mqtt:\n  password: hunter2\n  host: a\n  user: hunter2\n", "mqtt.host=\"b\"", "mqtt.port=1")]
    [InlineData("", "detect.fps=7")]
    public async Task Git_makes_of_the_diff_what_saving_would_though_it_holds_no_secret(string text, params string[] changes)
    {
        using var committed = new EditedFile(text);
        using var saved = new EditedFile(text);
        var patch = committed.Read().Draft(changes.Select(Change)).Patch!;
        await File.WriteAllTextAsync(Path.Combine(committed.Folder, "edit.diff"), patch.Text);

        await ChildProcess.RunAsync(Prerequisite.Program("git"), "-C", committed.Folder, "apply", "--unidiff-zero", "edit.diff");

        Assert.Equal(saved.Set(changes), committed.Text);
        Assert.False(patch.HidesSecrets);
        Assert.DoesNotContain("hunter2", patch.Text);
    }

    [Fact]
    public void A_changed_line_with_a_secret_has_stars_in_the_diff()
    {
        using var file = new EditedFile(Text);

        var patch = file.Read().Draft([Change("cameras.a=\"rtsp://me:swordfish@h/1\"")]).Patch!;

        Assert.True(patch.HidesSecrets);
        Assert.EndsWith("-  a: rtsp://*****@h/1\n+  a: rtsp://*****@h/1\n", patch.Text);
    }
}
