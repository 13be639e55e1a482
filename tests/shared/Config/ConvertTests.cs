using static Egret.Config.Tests.Configs;

namespace Egret.Config.Tests;

public sealed class ConvertTests
{
    [Theory]
    [InlineData("native", "{FRIGATE_MQTT}")]
    [InlineData("watsor", "output: gate.mp4")]
    [InlineData("doods", "id: drive")]
    public void Converted_file_means_the_same_keeps_what_has_no_effect_and_holds_no_secret(string sample, string kept)
    {
        using var folder = new TempFolder();

        var yaml = ConfigFile.Convert(SamplePath(sample), Usual).Yaml!;

        Assert.True(ConfigJson.Same(Parse(Sample(sample)).Good(), Parse(yaml).Good()));
        Assert.Contains(kept, yaml);
        Assert.DoesNotMatch("hunter2|swordfish", yaml);
        Assert.Equal(yaml, ConfigFile.Convert(folder.Write("again.yml", yaml), With()).Yaml);
    }

    [Fact]
    public void File_with_an_error_is_not_converted()
    {
        using var folder = new TempFolder();

        var (yaml, problems) = ConfigFile.Convert(folder.Write("config.yml", "cameras: {}\ndetect: {fsp: 5}"));

        Assert.Null(yaml);
        Assert.Equal((2, "detect.fsp"), (Assert.Single(problems).Line, problems[0].Key));
    }
}
