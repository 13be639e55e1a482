using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using Egret.Edge.Cameras;
using Egret.Edge.Settings;
using Egret.Vision;
using static Egret.Edge.Tests.Files;

namespace Egret.Edge.Tests;

public sealed partial class SettingsTests
{
    private const string Detectors = "cameras.P1.detectors";

    [Theory]
    [InlineData("imagenode-settings.txt", 13)]
    [InlineData("sentinelcam-outpost.txt", 9)]
    public void Every_example_in_the_documents_loads(string document, int examples)
    {
        var blocks = File.ReadAllText(Prerequisite.SharedFile($"reference/{document}")).ReplaceLineEndings("\n").Split("\n\n")
            .Select(block => NumberedProse().Split(block)[0].TrimEnd())
            .Where(block => YamlStart().IsMatch(block) && !Explanation().IsMatch(block))
            .ToList();

        Assert.Equal(examples, blocks.Count);
        Assert.All(blocks, block => Good(block.Split(':')[0] switch
        {
            ['#', ..] => block,
            "node" => $"{block}\n{Head.Split('\n')[1]}",
            "H1" => $"node: Barn\n{Under("hub_address", block)}",
            "sensors" => Head + block,
            "P1" => Head + Under("cameras", block),
            "detectors" => Head + Under("cameras.P1", block),
            "name" => Head + Under("lights.L1", block),
            "threshold" => Head + Under($"{Detectors}.light", block),
            _ => Head + Under($"{Detectors}.{(document.StartsWith('i') ? "motion" : "outpost")}", block),
        }));
    }

    [Fact]
    public void Every_example_in_the_manual_loads()
    {
        var examples = Fenced().Matches(File.ReadAllText(Repository.PathOf("docs/edge.md")))
            .Select(match => match.Groups[1].Value).ToList();

        Assert.NotEmpty(examples);
        Assert.All(examples, yaml => Good(yaml.StartsWith("node:", StringComparison.Ordinal) ? yaml : Head + yaml));
    }

    [Theory]
    [InlineData($"{Detectors}.motion", "ROI: (10,10),(120,50)", $":7: {Detectors}.motion.ROI: Expected (left,top)")]
    [InlineData($"{Detectors}.light", "ROI: (50,10),(20,50)", $":7: {Detectors}.light.ROI: Expected (left,top)")]
    [InlineData($"{Detectors}.motion", "blur_kernel_size: 20", "blur_kernel_size: Expected an odd number")]
    [InlineData($"{Detectors}.motion", "delta_treshold: 5", "Did you mean 'delta_threshold'?")]
    [InlineData($"{Detectors}.motion", "threshold: 5", "motion.threshold: There is no such key")]
    [InlineData($"{Detectors}.motion", "draw_roi: ((255,0),1)", "draw_roi: Expected ((blue")]
    [InlineData($"{Detectors}.outpost", "publish_cam: 70000", "publish_cam: Expected a port")]
    [InlineData($"{Detectors}.outpost", "detector: hub:8080", "detector: Expected the URL")]
    [InlineData(Detectors, "moton: {}", "Did you mean 'motion'?")]
    [InlineData("cameras.P1", "resolution: (99999,480)", "resolution: Expected (width, height)")]
    [InlineData("cameras.P1", "viewname: a|b", "viewname: Expected at most 49 characters")]
    [InlineData("cameras.P1", "viewname: \"a\\nb\"", "viewname: Expected at most 49 characters")]
    [InlineData("cameras.W1", "src: concat://a", "src: Expected a number")]
    [InlineData("cameras", "P1: {}\nW1: {}", "cameras.P1 and cameras.W1 have the same viewname")]
    [InlineData("sensors.T1", "gpio: 4", "sensors.T1.type: The sensor needs a type")]
    [InlineData("lights.L1", "on: dusk", "lights.L1.on: Expected continuous")]
    [InlineData("lights", "L1: {gpio: 5}\nL2: {gpio: 5}", "lights.L1 and lights.L2 have the same gpio")]
    [InlineData("curve", "hub_key: short", "curve.hub_key: Expected a CURVE key")]
    [InlineData("curve", "hub_key: {}", "curve.hub_key.H1: This hub needs a key too")]
    public void A_fault_names_its_key(string path, string yaml, string expected)
    {
        var file = NodeFile.Parse(Head + Under(path, yaml));

        Assert.Null(file.Settings);
        Assert.Contains(expected, Assert.Single(file.Problems).ToString());
    }

    [Fact]
    public void All_faults_come_together() => Assert.Equal(
        ["hub_address.H1", "node.name", "node.patience"],
        NodeFile.Parse("node: {patience: soon}").Problems.Select(problem => problem.Key).Order());

    [Fact]
    public void A_file_saved_on_Windows_reads_like_a_clean_one()
    {
        using var folder = new TempFolder();
        var path = folder.PathOf("imagenode.yaml");
        var yaml = Head + Under(
            "Cameras.p1", "VFlip: Yes\nresolution: [640, 480]\ndetectors:\n  Motion:\n    roi: ((1,2),(3,4))");
        File.WriteAllText(path, yaml.ReplaceLineEndings("\r\n"), Encoding.Unicode);

        var camera = NodeFile.Load(path).Settings!.Cameras[0];

        Assert.Equal((CameraKind.Pi, true, (640, 480)), (camera.Kind, camera.FlipsRows, camera.Resolution!.Value));
        Assert.Equal(new Rect(1, 2, 3, 4), camera.Detectors[0].RoiPercent);
    }

    [Fact]
    public void Any_value_under_any_key_gives_settings_or_an_error()
    {
        var lines = Fenced().Matches(File.ReadAllText(Repository.PathOf("docs/edge.md")))
            .Select(match => match.Groups[1].Value.Split('\n')).ToArray();
        string[] values =
            ["", "-1", "1e99", "nan", "[]", "[[1], {a: b}]", "{a: b}", "(", "'|'", "!tag x", "tcp://", "\"\\0\"", "x://", "~"];

        Gen.Select(
            Gen.Int[0, lines.Length - 1].Select(at => lines[at]),
            Gen.Int[0, 999],
            Gen.Int[0, values.Length - 1].Select(at => values[at])).Sample(
            (example, line, value) =>
            {
                var changed = example.Select(
                    (text, index) => index == line % example.Length ? $"{text.Split(':')[0]}: {value}" : text);
                var file = NodeFile.Parse(string.Join('\n', changed));
                return file.Settings is not null || file.Problems.Count > 0;
            },
            seed: "0N0XIzNsQ0O2",
            iter: 1000);
    }

    [Fact]
    public void Printed_settings_have_defaults_and_no_secret()
    {
        var key = ImageZmq.Curve.NewKeys().Secret;
        var json = NodeFile.Parse($"{Head}curve: {{secret_key: '{key}'}}\n" + Under(
            "cameras.W1",
            "src: rtsp://me:hunter2@127.0.0.1/1\ndetectors:\n  outpost: {detector: 'http://127.0.0.1', detector_key: hunter2}"))
            .EffectiveJson();

        Assert.Contains("\"patience\": 10", json);
        Assert.DoesNotContain("hunter2", json);
        Assert.DoesNotContain(key, json);
    }

    [Fact]
    public void Pi_camera_settings_become_options_of_rpicam_vid() => Assert.Equal(
        "--camera=0 --timeout=0 --nopreview --codec=yuv420 --flush --output=- --width=608 --height=456 --framerate=8 " +
        "--exposure=long --metering=centre --ev=-1 --gain=8 --shutter=1500 --awbgains=1.5,1.2 --brightness=0.2 " +
        "--contrast=0.7 --sharpness=2 --mode=640:480 --hflip --vflip",
        string.Join(' ', PiCamera.Arguments(Camera("""
            resolution: (640, 480)
            resize_width: 95
            framerate: 8
            vflip: True
            exposure_mode: night
            meter_mode: backlit
            exposure_compensation: -6
            iso: 800
            shutter_speed: 1500
            awb_mode: off
            awb_gains: (1.5, 1.2)
            brightness: 60
            contrast: -30
            sharpness: 100
            """))));

    [Fact]
    public void A_webcam_is_a_numbered_video_device() => Assert.Contains(
        "-f v4l2 -video_size 320x240 -framerate 32 -i /dev/video2",
        string.Join(' ', FfmpegCamera.Arguments(Camera("src: 2", "W1"))));

    [Fact]
    public void An_outpost_takes_the_filter_of_the_model_that_it_names()
    {
        var outpost = Detector<OutpostSettings>("outpost", """
            detector: http://127.0.0.1:8080/
            detectobjects: yolov3
            mobilenetssd: {confidence: 0.9}
            yolov3: {confidence: 0.4, consider: [person, motorbike]}
            logconfig: {handlers: {zmq: {interface_or_socket: 'tcp://*:5565'}}}
            """);

        Assert.Equal(("http://127.0.0.1:8080/detect", 0.4), ($"{outpost.Detector!.Url}", outpost.Detector.Confidence));
        Assert.Equal(["person", "motorbike"], outpost.Detector.Labels);
        Assert.Equal("tcp://*:5565", outpost.PublishLog!.Url);
    }

    [GeneratedRegex(@"\A(# Settings|\w+:( |\n))")]
    private static partial Regex YamlStart();

    // Lists of keys with prose for values, and prose that starts with a word and a colon.
    [GeneratedRegex(@"\A(node:  #|name: A desc|heartbeat: an|publish_cam: port|Note: )")]
    private static partial Regex Explanation();

    [GeneratedRegex(@"\n  1\. ")]
    private static partial Regex NumberedProse();

    [GeneratedRegex("```yaml\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Fenced();
}
