using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Egret.Detector.Tests;
using SkiaSharp;
using static Egret.Doods.Tests.DoodsServer;

namespace Egret.Doods.Tests;

public sealed class HttpApiTests(DoodsServer server)
{
    [Fact]
    public async Task Detectors_are_listed_as_home_assistant_needs_them_on_both_ports()
    {
        var egret = await server.ReadyAsync();

        var list =
            (await server.Http.GetFromJsonAsync<JsonNode>($"{server.Http.BaseAddress}/detectors"))!["detectors"]!.AsArray();

        Assert.Equal(
            ["default yolox_nano.onnx 416 416 80", "nanodet nanodet_m_320.onnx 320 320 80"],
            list.Select(
                each => $"{each!["name"]} {each["model"]} {each["width"]} {each["height"]} {each["labels"]!.AsArray().Count}"));
        Assert.True(JsonNode.DeepEquals(list, (await egret.GetJsonAsync("/detectors"))["detectors"]));
        Assert.Single(egret.Process.Log.Split('\n'), line => line.Contains("tf2onnx"));
        Assert.DoesNotContain("Sign in", egret.Process.Log);
    }

    [Theory]
    [InlineData("default")]
    [InlineData("nanodet")]
    public async Task An_answer_has_its_id_its_boxes_best_first_and_no_error_key(string detector)
    {
        var (status, answer) =
            await server.DetectAsync(await RequestAsync($$""" "id": "<é>", "detector_name": "{{detector}}" """));

        Assert.Equal((200, "<é>"), (status, (string?)answer["id"]));
        Assert.Equal(["id", "detections", "duration"], answer.AsObject().Select(entry => entry.Key));
        var confidences = answer["detections"]!.AsArray().Select(each => (double)each!["confidence"]!).ToList();
        Assert.Equal(confidences.OrderDescending(), confidences);
        Assert.InRange(confidences[^1], 30, 100);
        Assert.True(SeesWalker(answer));
    }

    [Theory]
    [InlineData(""" "detect": {} """, false, null)]
    [InlineData(""" "detect": {"person": "30"} """, true, null)]
    [InlineData(""" "detect": {"*": 30, "person": 99} """, false, null)]
    [InlineData(""" "detect": {"*": 30}, "preprocess": ["grayscale"], "image": null, "other": 1 """, true, null)]
    [InlineData(""" "detect": {"*": 30}, "regions": [{"id": "a", ALL, "detect": {"*": 1}}] """, true, null)]
    [InlineData(""" "detect": {}, "regions": [{"id": "a", HEAD, "detect": {"*": 30}}] """, true, "a")]
    [InlineData(""" "detect": {}, "regions": [{"id": "a", HEAD, "detect": {"*": 30}, "covers": true}] """, false, null)]
    [InlineData(
        """ "detect": {}, "regions": [{ALL, "detect": {"cat": 1}}, {"id": 7, ALL, "detect": {"*": 30}, "covers": true}] """,
        true, "7")]
    public async Task Thresholds_come_first_and_then_each_region(string keys, bool reported, string? region)
    {
        var (_, answer) = await server.DetectAsync(await RequestAsync(keys
            .Replace("ALL", """ "top": 0, "left": 0, "bottom": 1, "right": 1 """)
            .Replace("HEAD", """ "top": 0, "left": 0, "bottom": 0.3, "right": 1 """)));

        var walker = answer["detections"]!.AsArray().FirstOrDefault(each => BoxOf(each).Iou(Footage.Walker) > 0.6);
        Assert.Equal((reported, region), (walker is not null, (string?)walker?["region_id"]));
    }

    [Theory]
    [InlineData("png", "image/png")]
    [InlineData("", "image/jpeg")]
    public async Task The_picture_comes_back_with_the_configured_boxes_and_regions(string format, string type)
    {
        var request =
            await RequestAsync(""" "regions": [{"top": 0.5, "left": 0.25, "bottom": 0.9, "right": 0.5, "detect": {}}] """);
        request["image"] = format;
        var (_, answer) = await server.DetectAsync(request);
        var best = BoxOf(answer["detections"]![0]);

        using var response = await server.Http.PostAsJsonAsync("/image", request);

        Assert.Equal((type, format != ""), (response.Content.Headers.ContentType?.MediaType, answer["image"] is not null));
        using var picture = SKBitmap.Decode(await response.Content.ReadAsByteArrayAsync());
        Assert.True(picture.GetPixel((int)(best.Centre.X * 768), (int)(best.Top * 576)) is { Red: > 190, Blue: < 70 });
        Assert.True(picture.GetPixel(768 / 4, 400) is { Red: < 70, Blue: > 190 });
    }

    [Theory]
    [InlineData("progressive.jpg cmyk.jpg grey.jpg 12-megapixels.jpg")]
    [InlineData("exif-2.jpg exif-3.jpg exif-4.jpg exif-5.jpg exif-6.jpg exif-7.jpg exif-8.jpg")]
    [InlineData("alpha.png grey.png 16-bit.png palette.png lossy.webp plain.bmp")]
    public async Task Pictures_work_as_people_send_them_and_are_refused_when_cut(string files)
    {
        await server.ReadyAsync();
        foreach (var file in files.Split(' '))
        {
            var bytes = await File.ReadAllBytesAsync(server.Folder.PathOf(file));

            var (_, whole) = await server.DetectAsync(Request(Convert.ToBase64String(bytes)));
            var (status, cut) = await server.DetectAsync(Request(Convert.ToBase64String(bytes[..(bytes.Length / 2)])));

            Assert.True(SeesWalker(whole), $"{file}: {whole}");
            Assert.True(status == 400 && $"{cut["error"]}".Contains("cut short"), $"{file}: {cut}");
        }
    }

    [Fact]
    public async Task Base64_works_as_people_write_it()
    {
        var lines = Convert.ToBase64String(await Footage.JpegAsync(), Base64FormattingOptions.InsertLineBreaks);
        string[] bodies =
        [
            Request(lines).ToJsonString(),
            Request($"data:image/jpeg;base64,{lines}").ToJsonString(),
            Request(System.Buffers.Text.Base64Url.EncodeToString([.. await Footage.JpegAsync(), 0])).ToJsonString(),
            $"\uFEFF{{\"detect\": {{\"*\": 30}}, \"data\": \"{lines}\n\"}}",
        ];

        foreach (var body in bodies)
            Assert.True(SeesWalker((await server.DetectAsync(body)).Answer));
    }

    [Theory]
    [InlineData("""{"detector_name": "other", "data": "AAAA"}""", 400, "unknown detector name: other")]
    [InlineData("""{"data": "not base64!"}""", 400, "neither base64 nor a URL")]
    [InlineData("""{"data": "PGh0bWw+"}""", 400, "not a JPEG")]
    [InlineData("""{}""", 400, "not a JPEG")]
    [InlineData("""{"preprocess": ["sepia"]}""", 400, "unknown preprocessing request: sepia")]
    [InlineData("""{"detect": {"*": "most"}}""", 422, "must be a number")]
    [InlineData("""{"regions": [{"top": 0}]}""", 422, "needs 'left'")]
    [InlineData("""{"id": "\ud800"}""", 422, "UTF-8")]
    [InlineData("""[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]""", 422, "not JSON")]
    [InlineData("", 422, "not JSON")]
    public async Task A_bad_request_is_told_why(string body, int expected, string cause)
    {
        var (status, answer) = await server.DetectAsync(body);

        Assert.Equal((expected, "[]"), (status, answer["detections"]!.ToJsonString()));
        Assert.Contains(cause, (string?)answer["error"]);
    }

    [Fact]
    public async Task Too_many_pixels_or_bytes_are_refused()
    {
        await server.ReadyAsync();
        var huge = await File.ReadAllBytesAsync(server.Folder.PathOf("64-megapixels.png"));
        using var tooLong =
            new HttpRequestMessage(HttpMethod.Post, "/detect") { Content = new ByteArrayContent(new byte[33 << 20]) };
        tooLong.Headers.ExpectContinue = true;

        Assert.Contains("8000x8000", (string?)(await server.DetectAsync(Request(Convert.ToBase64String(huge)))).Answer["error"]);
        Assert.Equal(413, (int)(await server.Http.SendAsync(tooLong)).StatusCode);
    }

    [Fact]
    public async Task A_page_on_another_site_is_refused()
    {
        await server.ReadyAsync();
        using var request =
            new HttpRequestMessage(HttpMethod.Post, "/detect") { Headers = { { "Origin", "http://other.example" } } };

        Assert.Equal(403, (int)(await server.Http.SendAsync(request)).StatusCode);
    }

    [Fact]
    public async Task Metrics_count_requests_and_devices()
    {
        await server.DetectAsync(await RequestAsync());

        // A request is counted just after its answer has gone.
        await server.DetectAsync(await RequestAsync());
        var text = await server.Http.GetStringAsync("/metrics");

        Assert.Matches("""http_requests_total\{handler="/detect",method="POST",status="2xx"\} [1-9]""", text);
        Assert.Matches("""egret_device_inferences_total\{device="cpu",kind="cpu"\} [1-9]""", text);
    }
}
