using static Egret.Config.Tests.Configs;

namespace Egret.Config.Tests;

public sealed class InheritanceTests
{
    [Fact]
    public void A_change_of_the_global_sections_counts_though_every_camera_overrides_it()
    {
        static EgretConfig Keeping(int days) =>
            WithCamera("record: {continuous: {days: 1}}", $"record: {{continuous: {{days: {days}}}}}").Good();

        Assert.Equal(
            ["updates the global sections (record.continuous.days)"], ConfigChange.Between(Keeping(2), Keeping(3)).Lines());
    }

    [Fact]
    public void Camera_overrides_one_key_and_inherits_the_rest()
    {
        var result = WithCamera(
            "detect: {fps: 8}, objects: {track: [dog], filters: {dog: {threshold: 0.9}}}",
            "detect: {fps: 3, width: 640}\nobjects: {track: [person, dog], filters: {dog: {min_area: 50}}}");

        var door = result.Door();
        Assert.Equal(("door", 8, 640), (door.Name, door.Detect.Fps, door.Detect.Width));
        Assert.Equal(["dog"], door.Objects.Track);
        Assert.Equal((50, 0.9), (door.Objects.Filters["dog"].MinArea, door.Objects.Filters["dog"].Threshold));
        Assert.Equal(3, result.Good().CameraDefaults.Detect.Fps);
    }

    [Fact]
    public void Name_and_url_are_a_whole_camera()
    {
        var result = Parse($"cameras:\n  door: {Url}");

        Assert.Empty(result.Problems);
        Assert.All(Enum.GetValues<Role>(), role => Assert.Equal(Url, result.Door().UrlFor(role)));
    }

    [Fact]
    public void Two_inputs_without_roles_are_the_main_stream_and_the_small_one()
    {
        var door = WithCamera("ffmpeg: {inputs: ['rtsp://a/main', 'rtsp://a/small']}").Door();

        Assert.Equal(("rtsp://a/main", "rtsp://a/small"), (door.UrlFor(Role.Record), door.UrlFor(Role.Detect)));
    }

    [Fact]
    public void Relative_paths_start_at_the_configs_folder()
    {
        var config = ConfigFile.Parse("model: {path: m.onnx}\ncameras: {door: clips/a.mp4}", "/etc/egret/config.yml").Good();

        Assert.Equal(
            ("/etc/egret/m.onnx", "/etc/egret/clips/a.mp4"), (config.Model.Path, config.Cameras["door"].UrlFor(Role.Record)));
    }

    [Fact]
    public void Own_keys_win_over_merged_ones_and_the_first_merge_over_the_second()
    {
        var detect = WithCamera(
            "detect: {fps: 9, <<: [*a, *b]}", "x-a: &a {fps: 1, width: 100}\nx-b: &b {width: 200, height: 300}").Door().Detect;

        Assert.Equal((9, 100, 300), (detect.Fps, detect.Width, detect.Height));
    }

    [Fact]
    public void Only_defaults_that_apply_are_listed_as_unlike_frigates()
    {
        var listed = WithCamera("snapshots: {enabled: true}").DefaultsUnlikeFrigate;

        Assert.Contains("record.enabled: true (Frigate: false)", listed);
        Assert.DoesNotContain(listed, line => line.StartsWith("snapshots.enabled", StringComparison.Ordinal));
    }
}
