using Egret.Config;
using Egret.Config.Tests;
using static Egret.Config.Tests.Configs;

namespace Egret.Dialects.Tests;

public sealed class DoodsTests
{
    [Fact]
    public void Dotted_and_nested_keys_join()
    {
        var result = Parse(Sample("doods"));

        var doods = result.Good().Doods!;
        Assert.Equal(("0.0.0.0", 8085), (doods.Server.Host, doods.Server.Port));
        Assert.Equal(("#ff0010", "#00ff00"), (doods.Boxes.BoxColor, doods.Boxes.FontColor));
        Assert.Equal(("models/small.tflite", "models/labels.txt"), (doods.Detectors[0].ModelFile, doods.Detectors[0].LabelFile));
        Assert.Equal(("broker.example", 50), (doods.Mqtt!.Broker.Host, doods.Mqtt.Requests[0].Detect["*"]));
        Assert.True(result.IsDoodsFile);
    }

    [Theory]
    [InlineData("tflite", "models/ssd.tflite", "--tflite ssd.tflite")]
    [InlineData("tensorflow", "models/rcnn.pb", "--graphdef rcnn.pb")]
    [InlineData("pytorch", "'ultralytics/yolov5,yolov5s'", "--weights yolov5s.pt")]
    [InlineData("yolo", "yolov8n.pt", "yolo export format=onnx model=yolov8n.pt")]
    public void Model_that_cannot_run_is_one_warning_with_the_export_command(string type, string file, string command) =>
        Assert.Contains(
            command, Assert.Single(Parse($"doods: {{detectors: [{{type: {type}, modelFile: {file}}}]}}").Warnings).Message);

    [Theory]
    [InlineData("doods: {detectors: [{name: a, numConcurrent: 4}]}", "doods.detectors[0].numConcurrent", "ignored.")]
    [InlineData("doods: {detectors: [{name: a, timeout: 2m}]}", "doods.detectors[0].timeout", "ignored.")]
    [InlineData("doods: {detectors: [{name: a, devices: [/dev/apex_0]}]}", "doods.detectors[0].devices", "ignored.")]
    [InlineData("doods: {}\nprofiler: {enabled: true}", "profiler", "ignored.")]
    [InlineData("doods: {}\nlogger: {encoding: console}", "logger.encoding", "ignored.")]
    [InlineData("server: {authkey: k}", "server.authkey", "Did you mean 'auth_key'?")]
    [InlineData("doods: {}\nmqtt: {requests: [{data: a.mp4, detect: {a: 1}, qos: 1}]}", "mqtt.requests[0].qos", "ignored.")]
    public void A_key_that_doods2_would_ignore_is_a_warning(string text, string key, string ending)
    {
        var result = Parse(text);

        Assert.NotNull(result.Good().Doods);
        var warning = Assert.Single(result.Warnings);
        Assert.Equal(key, warning.Key);
        Assert.EndsWith(ending, warning.Message);
    }

    [Theory]
    [InlineData("cameras: {}\ndoods: {detectors: [{timeout: 2m}]}")]
    [InlineData("camera: {}\ndoods: {log: none}")]
    public void In_a_native_file_such_a_key_is_an_error(string text) => Assert.Contains("no such key", Parse(text).OnlyError());

    [Fact]
    public void Beside_cameras_a_missing_key_is_a_warning()
    {
        Assert.Contains("auth_key", Assert.Single(WithCamera("", "doods: {log: none}").Warnings).Message);
        Assert.Empty(WithCamera("", "doods: {server: {auth_key: k}}").Warnings);
    }

    [Fact]
    public void Environment_overrides_the_file_and_its_key_is_never_written_out()
    {
        var environment = With(("SERVER_PORT", "9000"), ("SERVER_AUTH_KEY", "hunter2"), ("DOODS_LOG", "all"));

        var doods = ConfigFile.Load(SamplePath("doods"), environment).Good().Doods!;

        Assert.Equal((9000, "hunter2", "all"), (doods.Server.Port, doods.Server.AuthKey!.Reveal(), doods.Log));
        Assert.Contains("auth_key: !env_var SERVER_AUTH_KEY", ConfigFile.Convert(SamplePath("doods"), environment).Yaml);
    }

    [Fact]
    public void Bad_override_names_its_variable() =>
        Assert.Contains(
            "$SERVER_PORT: Expected a whole number",
            ConfigFile.Load(SamplePath("doods"), With(("SERVER_PORT", "x"))).OnlyError());
}
