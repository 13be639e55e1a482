using Egret.Config;

namespace Egret.Editing.Tests;

public sealed class CameraNameTests
{
    [Theory]
    [InlineData("events")]
    [InlineData("Review")]
    [InlineData("exports")]
    [InlineData("all")]
    public void A_reserved_name_is_refused_for_a_new_camera_and_is_a_warning_for_one_that_exists(string name)
    {
        using EditedFile without = new("cameras:\n  door: a.mp4\n"), with = new($"cameras:\n  {name}: a.mp4\n");

        var added = without.Read().Draft([EditedFile.Change($"cameras.{name}=\"b.mp4\"")]);
        var renamed = without.Read().Draft(with.Text);
        var edited = with.Read().Draft([EditedFile.Change("cameras.door=\"b.mp4\"")]);

        Assert.Equal((false, false, true), (added.IsValid, renamed.IsValid, edited.IsValid));
        Assert.Equal((ProblemSeverity.Error, 3), (Assert.Single(added.Problems).Severity, added.Problems[0].Line));
        Assert.Contains($"{name}_camera", Assert.Single(ConfigFile.Load(with.Path).Warnings).Message);
    }
}
