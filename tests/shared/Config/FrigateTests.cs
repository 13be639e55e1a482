using System.Text.Json;
using static Egret.Config.Tests.Configs;

namespace Egret.Config.Tests;

public sealed class FrigateTests
{
    [Fact]
    public void Files_as_people_keep_them_load_and_convert_to_the_same_config()
    {
        var folder = Prerequisite.SharedFile("data/configs");
        var variables = JsonSerializer.Deserialize<Dictionary<string, string>>(File.ReadAllText($"{folder}/env.json"))!;
        var environment = With([.. variables.Select(each => (each.Key, each.Value))]);
        var files = Directory.GetFiles(folder, "*.yml");

        Assert.NotEmpty(files);
        Assert.All(files, file =>
        {
            var config = ConfigFile.Load(file, environment).Good();
            Assert.All(
                config.Cameras.Values,
                camera => Assert.True(camera.Enabled && !camera.UrlFor(Role.Detect).Contains("127.0.0.1")));
            Assert.DoesNotContain("placeholder", ConfigJson.Write(config));
            Assert.True(ConfigJson.Same(
                config, ConfigFile.Parse(ConfigFile.Convert(file, environment).Yaml!, file, environment).Good()));
        });
    }

    [Theory]
    [InlineData("", "retain_days: 6", 6.0, 6.0)]
    [InlineData("", "retain: {days: 4}", 4.0, 4.0)]
    [InlineData("", "retain: {days: 4, mode: motion}", 0.0, 4.0)]
    [InlineData("retain: {days: 3, mode: motion}", "retain: {days: 9}", 0.0, 9.0)]
    [InlineData("retain: {days: 3, mode: motion}", "retain: {mode: all}", 3.0, 3.0)]
    [InlineData("", "retain: {days: 4}, continuous: {days: 1}", 1.0, 4.0)]
    [InlineData("", "continuous: {days: 2}", 2.0, null)]
    [InlineData("", "motion: {days: 7}", null, 7.0)]
    [InlineData("", "", null, null)]
    public void Retention_means_the_same_in_every_versions_keys(string global, string own, double? continuous, double? motion)
    {
        var record = WithCamera($"record: {{{own}}}", $"record: {{{global}}}").Door().Record;

        Assert.Equal((continuous, motion), (record.Continuous.Days, record.Motion.Days));
    }

    [Fact]
    public void Old_events_become_alerts_and_detections_and_the_longest_label_sets_the_days()
    {
        var door = WithCamera("""
            zones: {step: {coordinates: '0,0,1,0,1,1'}},
            record: {events: {pre_capture: 2, required_zones: [step], retain: {default: 9, mode: all, objects: {person: 21}}}}
            """).Door();

        Assert.Equal(new() { PreCapture = 2, Retain = new() { Days = 21, Mode = RetainMode.All } }, door.Record.Alerts);
        Assert.Equal(door.Record.Alerts, door.Record.Detections);
        Assert.Equal(["step"], door.Review.Alerts.RequiredZones);
    }

    [Theory]
    [InlineData("'0,0,200,0,0,150'", "0,0,200,0,0,150")]
    [InlineData("['0,0,1,0,1,1', '0, 0, 0.5, 0, 0, 0.5']", "0,0,1,0,1,1|0,0,0.5,0,0,0.5")]
    [InlineData("['0,0', '9,0', '9,9']", "0,0,9,0,9,9")]
    [InlineData("{a: {coordinates: '0,0,1,0,1,1'}, b: {coordinates: '0,0,9,0,9,9', enabled: no}}", "0,0,1,0,1,1")]
    [InlineData("''", "")]
    public void Mask_is_text_a_list_or_named_outlines(string written, string outlines) =>
        Assert.Equal(outlines, string.Join('|', WithCamera($"motion: {{mask: {written}}}").Door().Motion.Mask));

    [Theory]
    [InlineData("input_args: preset-rtsp-restream", "", "")]
    [InlineData("input_args: '-rtsp_transport tcp -fflags +genpts -re', hwaccel_args: auto", "", "")]
    [InlineData("input_args: [-rtsp_transport, udp, -fflags, nobuffer]", "-rtsp_transport|udp|-fflags|nobuffer", "")]
    [InlineData("""input_args: '-headers "A: b c"'""", "-headers|A: b c", "")]
    [InlineData("hwaccel_args: preset-nvidia", "", "-hwaccel|cuda")]
    [InlineData("hwaccel_args: preset-nvidia, gpu: 1", "", "-hwaccel|cuda|-hwaccel_device|1")]
    [InlineData("hwaccel_args: preset-vaapi, gpu: 1", "", "-hwaccel|vaapi|-hwaccel_device|/dev/dri/renderD129")]
    [InlineData("hwaccel_args: -hwaccel vaapi -hwaccel_output_format vaapi", "", "-hwaccel|vaapi")]
    public void Only_arguments_that_ask_for_something_new_are_kept(string global, string reading, string decoding)
    {
        var input = WithCamera("", $"ffmpeg: {{{global}}}").Door().Ffmpeg.Inputs[0];

        Assert.Equal((reading, decoding), (string.Join('|', input.InputArgs), string.Join('|', input.HwaccelArgs)));
    }

    [Theory]
    [InlineData("preset-record-generic", false)]
    [InlineData("-f segment -c copy -an", false)]
    [InlineData("preset-record-generic-audio-aac", true)]
    public void Recording_arguments_decide_whether_sound_is_kept(string arguments, bool audio) =>
        Assert.Equal(audio, WithCamera("", $"ffmpeg: {{output_args: {{record: {arguments}}}}}").Door().Record.Audio);

    [Fact]
    public void Model_that_cannot_run_gives_way_and_its_class_numbers_are_translated()
    {
        var result = WithCamera("", "model: {path: /edgetpu.tflite, labelmap_path: /l.txt, labelmap: {7: car, 17: animal}}");

        var model = result.Good().Model;
        Assert.Equal((null, null), (model.Path, model.LabelmapPath));
        Assert.Equal(["truck>car", "dog>animal"], model.Labelmap.Select(each => $"{CocoLabels.All[each.Key]}>{each.Value}"));
        Assert.Equal("model.path", Assert.Single(result.Warnings).Key);
    }

    [Fact]
    public void Detectors_and_the_keys_that_describe_a_model_are_kept()
    {
        var result = WithCamera("", """
            detectors:
              gpu: {type: tensorrt, device: 1}
              igpu: {type: OpenVINO, device: GPU, model_path: /nas.onnx}
            model: {model_type: yolo-generic, width: 320, input_tensor: nchw, input_pixel_format: bgr, input_dtype: float}
            """);

        var (devices, model) = (result.Good().Detectors, result.Good().Model);
        Assert.Contains("no such file", Assert.Single(result.Warnings).Message);
        Assert.Equal(
            (DeviceType.Tensorrt, "1", DeviceType.Openvino), (devices["gpu"].Type, devices["gpu"].Device, devices["igpu"].Type));
        Assert.Equal(
            ("/nas.onnx", ModelType.YoloGeneric, PixelFormat.Bgr), (model.Path, model.ModelType, model.InputPixelFormat));
    }

    [Theory]
    [InlineData("detectors: {h: {type: hailo8l, device: PCIe, extra: 1}}", "do its work")]
    [InlineData("detectors: {coral: {type: edgetpu, device: usb}}", "compiled for it")]
    [InlineData("model: {path: /, input_pixel_format: yuv}", "goes by the model's graph")]
    [InlineData("model: {width: 320, height: 320}", "needs none of it")]
    [InlineData("model: {path: /yolov7.trt, width: 320, input_tensor: nchw}", "Name the ONNX file")]
    public void Device_or_model_key_that_cannot_apply_is_one_warning(string keys, string expected) =>
        Assert.Contains(expected, Assert.Single(WithCamera("", keys).Warnings).Message);

    [Fact]
    public void Feature_that_egret_lacks_is_one_warning_however_many_cameras_have_it()
    {
        var result = Parse(
            $"birdseye: {{mode: motion}}\ncameras:\n  a: &a {{birdseye: {{order: 1}}, ffmpeg: {{inputs: '{Url}'}}}}\n  b: *a");

        Assert.Equal(2, result.Good().Cameras.Count);
        Assert.StartsWith(
            "config.yml:1: warning: birdseye: Egret makes no combined stream.", Assert.Single(result.Problems).ToString());
    }

    [Theory]
    [InlineData("objects: {track: [persn]}", "Did you mean 'person'?")]
    [InlineData("objects: {filters: {dog: {min_area: 5}}}", "not under objects.track")]
    public void Setting_that_would_do_nothing_is_a_warning(string keys, string expected) =>
        Assert.Contains(expected, Assert.Single(WithCamera(keys).Warnings).Message);
}
