using Egret.Docs.Instructions;

namespace Egret.Docs.Tests;

public sealed class InstructionTests
{
    [Fact]
    public void Plain_values_become_steps() => Assert.Equal(
        """
        Navigate to **Settings > Global > Recording**.

        - Set **Enabled** to on
        - Set **All footage > Days** to `3`
        - Set **Alerts > Keep > Mode** to `all`
        """,
        For("record: {enabled: Yes, enabled_in_config: true, continuous: {days: 3}, alerts: {retain: {mode: all}}}"));

    [Fact]
    public void Inline_comments_make_a_table_of_fields() => Assert.Equal(
        """
        Navigate to **Settings > Global > Detection**.

        | Field | Description | Example |
        |---|---|---|
        | **Frames a second** | Frames analysed a second. | `7` |
        """,
        For("detect:\n  fps: 7 # <- enough"));

    [Fact]
    public void A_camera_is_the_readers_own() => Assert.Equal(
        """
        1. Navigate to **Settings > Add a camera**.
           - Set **Stream URL** to `rtsp://h/main`
           - Set **Small stream URL (optional)** to `rtsp://h/sub`
           - Give your camera a **Name**, and click **Add camera**
        2. Navigate to **Settings > Cameras**, select your camera and open **Zones and masks**.
           - Click **Add a zone**, name it `gate`, and draw it
           - Set **gate > Objects** to `car`, `dog`
        """,
        For("""
            cameras:
              porch:
                ffmpeg: {inputs: [{path: 'rtsp://h/sub', roles: [detect]}, {path: 'rtsp://h/main', roles: [record]}]}
                zones: {gate: {objects: [car, dog]}}
            """));

    [Fact]
    public void What_the_forms_lack_is_left_to_the_YAML() => Assert.Equal(
        """
        1. Navigate to **Settings > Global > MQTT**.
           - Click **Set up** beside **MQTT**
           - Set **Password** to `!secret broker`
           - Set **Client ID** to `` a`b #c ``
        2. Navigate to **Settings > YAML**.
           - Write `go2rtc` there, as in the example
        """,
        For("mqtt: {password: !secret broker, client_id: 'a`b #c'}\ngo2rtc: {streams: {}}\nbirdseye: {enabled: true}"));

    [Fact]
    public void The_map_and_the_labels_name_only_keys_that_exist()
    {
        var ui = Ui.Load();
        static IEnumerable<string> Paths(Ui ui, Setting setting) =>
            setting.IsNamed || setting.IsListOfSections ? Paths(ui, setting.Entry)
            : setting.Keys.Select(setting.Child).SelectMany(child => Paths(ui, child!).Prepend(child!.Path));
        var paths = Paths(ui, Setting.Root(ui)).ToList();
        IEnumerable<string> Mapped(string level, string prefix) => ui.Map[level]!.AsArray()
            .SelectMany(page => page!["keys"]!.AsArray().GetValues<string>()).Where(key => key != "*")
            .Select(key => prefix + key);

        var hidden = ui.Map["hidden"]!.AsArray().GetValues<string>();
        Assert.Empty(Mapped("global", "").Concat(Mapped("camera", "cameras.")).Concat(hidden).Except(paths));
        Assert.DoesNotContain(
            ui.Locale["settings"]!["fields"]!.AsObject().Select(label => $".{label.Key}"),
            ending => !paths.Exists(path => $".{path}".EndsWith(ending, StringComparison.Ordinal)));
    }

    private static string For(string yaml) =>
        string.Join('\n', new Example(yaml, "page.md", []).Instructions(Ui.Load(), DocsFormat.GitHub, _ => { }));
}
