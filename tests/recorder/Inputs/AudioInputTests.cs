using System.Runtime.InteropServices;
using Egret.Contracts;
using static Egret.Recorder.Tests.Inputs.TestVideo;

namespace Egret.Recorder.Tests.Inputs;

[Slow]
public sealed class AudioInputTests
{
    // A beep starts with each keyframe.
    private const string Beeping = "-f lavfi -i aevalsrc='sin(3000*t)*lt(mod(t,1),0.3)/2':s=48000:n=960 " + H264;

    [Theory]
    [InlineData("-c:a pcm_alaw -ar 8000")]
    [InlineData("-c:a pcm_mulaw -ar 8000")]
    [InlineData("-c:a pcm_s16be -ar 16000")]
    [InlineData("-c:a libopus -ac 2")]
    [InlineData("-c:a g722 -ar 16000")]
    [InlineData("-c:a g726le -ar 8000 -b:a 32k")]
    [InlineData("-c:a mp2")]
    [InlineData("-c:a aac")]
    [InlineData("-c:a aac -rtpflags latm")]
    public async Task Sound_arrives_as_AAC_in_step_with_the_picture(string encoder)
    {
        using var server = await RtspServer.StartAsync();
        await server.PublishAsync("cam", $"-re {Pattern} -re {Beeping} -tune zerolatency {encoder} -muxdelay 0.05".Split(' '));
        await using var recorder = new LiveRecorder(server.UrlOf("cam"));

        var run = await recorder.FindAsync(
            () => recorder.Runs.Find(run => run.Audio.Count > 0 && run.Audio[^1].TimeUs - run.Audio[0].TimeUs > 1_600_000));

        var (samples, rate) = (await DecodeAsync(run), run.Format.Audio.SampleRate);
        var loud = Enumerable.Range(0, samples.Length).Where(index => Math.Abs((int)samples[index]) > 6000).ToList();
        var onset = loud.Zip(loud.Skip(1)).First(pair => pair.Second - pair.First > rate / 2).Second;
        var beepUs = run.Audio[onset / 1024].TimeUs + (onset % 1024 * Microseconds.PerSecond / rate);
        Assert.InRange(Math.IEEERemainder(beepUs - run.Video[0].TimeUs, 1e6), -200_000, 200_000);
        Assert.InRange(run.Audio[^1].TimeUs - run.Audio[0].TimeUs - ((run.Audio.Count - 1) * 1024e6 / rate), -50_000, 50_000);
    }

    [Theory]
    [InlineData("is announced and never sent")]
    [InlineData("is refused")]
    [InlineData("is garbage")]
    public async Task Video_goes_on_when_the_sound(string fault)
    {
        using var camera = await PublishedCamera.StartAsync($"{Beeping} -c:a aac");
        var random = new Random(1);
        using var relay = new RtspRelay(camera.Server)
        {
            OnRequest = request => fault == "is refused" && request.Contains("interleaved=2", StringComparison.Ordinal)
                ? "RTSP/1.0 500 Internal Server Error\r\n\r\n"
                : null,
            OnPacket = packet =>
            {
                if (packet[1] == 2)
                    random.NextBytes(packet.AsSpan(RtspRelay.RtpStart + 2));
                return packet[1] == 2 && fault != "is garbage" ? [] : packet;
            },
        };
        await using var recorder = new LiveRecorder(relay.Url);

        var run = await recorder.RunAsync(frames: 11);

        await AssertPlaysAsync(camera.File, run);
        Assert.Empty(recorder.Interruptions);
        if (fault != "is garbage")
            Assert.Null(run.Format.Audio);
    }

    [Fact]
    public async Task A_sound_converter_that_dies_costs_no_video_and_comes_back()
    {
        // No other test uses this rate, so it tells this test's child from theirs.
        using var camera = await PublishedCamera.StartAsync($"{Beeping} -c:a pcm_s16be -ar 11025");
        await using var recorder = new LiveRecorder(camera.Url);
        int Sounds() => recorder.Runs.Sum(run => run.Audio.Count);
        await Eventually.TrueAsync(() => Sounds() > 0);

        ChildProcess.Send(ProcessTree.Children(Environment.ProcessId).Single(IsConverter), Signal.Kill);
        await Eventually.TrueAsync(() => recorder.Log.Any(line => line.Contains("converts sound", StringComparison.Ordinal)));
        var before = Sounds();
        await Eventually.TrueAsync(() => Sounds() > before + 5);

        var runs = recorder.Runs;
        await AssertPlaysAsync(camera.File, runs[0] with { Video = [.. runs.SelectMany(run => run.Video)] });
        Assert.Empty(recorder.Interruptions);
    }

    private static bool IsConverter(int pid)
    {
        try
        {
            return File.ReadAllText($"/proc/{pid}/cmdline").Contains("-f\0s16be\0-ar\011025", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return false;
        }
    }

    private static async Task<short[]> DecodeAsync(Run run)
    {
        using var folder = new TempFolder();
        var config = run.Format.Audio.CodecConfig;
        var rateIndex = ((config[0] & 7) << 1) | (config[1] >> 7);
        var channels = (byte)(run.Format.Audio.Channels << 6);
        byte[] Adts(int size) =>
            [0xFF, 0xF1, (byte)(0x40 | (rateIndex << 2)), channels, (byte)(size >> 3), (byte)((size << 5) | 0x1F), 0xFC];
        await File.WriteAllBytesAsync(
            folder.PathOf("sound.aac"), [.. run.Audio.SelectMany(packet => Adts(packet.Data.Length + 7).Concat(packet.Data))]);
        var raw =
            await File.ReadAllBytesAsync(await MakeAsync(folder, "sound.raw", $"-i {folder.PathOf("sound.aac")} -ac 1 -f s16le"));
        return MemoryMarshal.Cast<byte, short>(raw).ToArray();
    }
}
