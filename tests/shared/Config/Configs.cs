using Egret.Dialects;

namespace Egret.Config.Tests;

/// <summary>Reads configs in a known environment.</summary>
internal static class Configs
{
    public const string Url = "rtsp://192.0.2.4/main";

    public static ConfigEnvironment Usual { get; } = With(
        ("FRIGATE_PASSWORD", "hunter2"), ("FRIGATE_MQTT", "swordfish"), ("GATE_HOST", "192.0.2.9"));

    public static ConfigEnvironment With(params (string Name, string Value)[] variables) => KnownDialects.Environment with
    {
        Variable = name => variables.FirstOrDefault(each => each.Name == name).Value
            ?? (name == "CREDENTIALS_DIRECTORY" ? "/nonexistent" : null),
    };

    public static string SamplePath(string name) => Repository.PathOf($"tests/shared/Config/Samples/{name}.yml");

    public static string Sample(string name) => File.ReadAllText(SamplePath(name));

    public static ConfigResult Parse(string text) => ConfigFile.Parse(text, "config.yml", Usual);

    public static EgretConfig Good(this ConfigResult result)
    {
        Assert.True(result.Config is not null, string.Join('\n', result.Problems));
        return result.Config;
    }

    public static string OnlyError(this ConfigResult result)
    {
        Assert.Null(result.Config);
        return Assert.Single(result.Errors).ToString();
    }

    /// <summary>A file with the global keys, then the camera <c>door</c> with these keys in flow style.</summary>
    public static ConfigResult WithCamera(string keys, string globals = "") =>
        Parse($"{globals}\ncameras:\n  door: {{{(keys.Contains("inputs") ? "" : $"ffmpeg: {{inputs: ['{Url}']}}, ")}{keys}}}");

    public static CameraConfig Door(this ConfigResult result) => result.Good().Cameras["door"];

    public static string UrlFor(this CameraConfig camera, Role role) => camera.Ffmpeg.InputFor(role)!.Path.Reveal();
}
