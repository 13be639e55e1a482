using static Egret.Config.Tests.Configs;

namespace Egret.Config.Tests;

public sealed class SourceTests
{
    [Theory]
    [InlineData("rtsp://me:p@ss/#1@cam/main", "rtsp://*:*@cam/main")]
    [InlineData("http://cam/flv?app=bcs&user=me&password=O&tail", "http://cam/flv?app=bcs&user=*&password=*")]
    [InlineData("http://cam/flv?password=a&b=c d&channel=0&stream=1", "http://cam/flv?password=*&channel=0&stream=1")]
    [InlineData("http://192.0.2.1:80/flv?password=a@b", "http://192.0.2.1:80/flv?password=*")]
    [InlineData("rtsp://me:a/b&key=c@cam/main", "rtsp://*")]
    [InlineData("rtsp://cam/user=me_password=a_b_channel=1_stream=0.sdp", "rtsp://cam/user=*_password=*_channel=1_stream=0.sdp")]
    [InlineData("http://cam/video.cgi?u=me&p=a&b", "http://cam/video.cgi?u=*&p=*")]
    [InlineData("rtsps://cam:7441/abc?enableSrtp", "rtsps://cam:7441/*?enableSrtp")]
    [InlineData(
        "rtspsrc location=rtsp://me:a b@cam/1 user-pw=\"c &d\" ! queue",
        "rtspsrc location=rtsp://*:*@cam/1 user-pw=\"*\" ! queue")]
    [InlineData("rtsp://[2001:db8::1]:554/cam?channel=1&subtype=0", "rtsp://[2001:db8::1]:554/cam?channel=1&subtype=0")]
    [InlineData("/dev/video0?input_format=mjpeg", "/dev/video0?input_format=mjpeg")]
    public void A_source_prints_without_its_secrets(string text, string shown) => Assert.Equal(shown, $"{new Source(text)}");

    [Theory]
    [InlineData("rtsp://me:%@cam/main")]
    [InlineData("rtsp://me:%@192.0.2.1:554/main?channel=1")]
    [InlineData("http://cam/flv?user=me&password=%")]
    [InlineData("http://cam:80/flv?pwd=%&user=me&channel=0")]
    [InlineData("ffmpeg:http://me:%@cam/flv?token=%#video=copy")]
    [InlineData("srt://cam:9000?passphrase=%")]
    public void No_part_of_any_password_is_printed(string form)
    {
        string[] separators = [.. " !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~é\t".Select(letter => $"{letter}"), "://", "&key=", "?a="];
        var random = new Random(14);
        for (var i = 0; i < 3000; i++)
        {
            var password = string.Concat(random.GetItems([.. separators, .. separators.Select(_ => "ZZZ")], random.Next(1, 9)));

            var shown = $"{new Source(form.Replace("%", password))}";

            Assert.False(shown.Contains('Z'), $"{password} shows in {shown}");
        }
    }

    [Fact]
    public void A_variable_in_a_path_is_taken_for_a_key() => Assert.Equal(
        "rtmp://cam/*", $"{WithCamera("ffmpeg: {inputs: ['rtmp://cam/live/{FRIGATE_PASSWORD}']}").Door().Ffmpeg.Inputs[0].Path}");

    [Fact]
    public void What_another_program_prints_loses_the_secrets_in_any_form()
    {
        var secrets = Source.SecretsIn(["-passphrase", "open sesame", "-i", "http://cam/flv?password=red%26blue fox"]);

        Assert.Equal("Bad value *; * at *", Source.Remove(secrets, "Bad value open%20sesame; red&blue fox at fox"));
        Assert.Equal("GET http://cam/?key=* failed", Source.MaskUrls("GET http://cam/?key=a&b failed"));
    }
}
