using System.Runtime.InteropServices;

namespace Egret.Vision.Tests;

public class TurboJpegTests
{
    [Fact]
    public async Task A_picture_of_odd_size_with_padded_rows_keeps_its_colours()
    {
        const int Width = 65, Height = 33, Stride = (Width + 7) * 4;
        byte[] left = [200, 60, 20], right = [10, 90, 220];
        var pixels = GC.AllocateArray<byte>(Stride * Height, pinned: true);
        for (var at = 0; at < Width * Height; at++)
            (at % Width < 32 ? left : right).CopyTo(pixels, (at / Width * Stride) + (at % Width * 4));

        var jpeg = TurboJpeg.FromRgbx(Marshal.UnsafeAddrOfPinnedArrayElement(pixels, 0), Stride, Width, Height, quality: 90);

        GC.KeepAlive(pixels);
        var decoded = await DecodeAsync(jpeg);
        Assert.Equal(Width * Height * 3, decoded.Length);
        Assert.Equal(left, decoded[..3], (wanted, seen) => Math.Abs(wanted - seen) <= 6);
        Assert.Equal(right, decoded[^3..], (wanted, seen) => Math.Abs(wanted - seen) <= 6);
    }

    [Fact]
    public void A_refused_picture_is_an_error_with_the_cause()
    {
        var error = Assert.Throws<InvalidDataException>(() => TurboJpeg.FromRgbx(0, 0, 0, 0, quality: 90));

        Assert.Contains("Invalid argument", error.Message);
    }

    private static async Task<byte[]> DecodeAsync(byte[] jpeg)
    {
        using var folder = new TempFolder();
        var (input, output) = (folder.PathOf("picture.jpg"), folder.PathOf("picture.rgb"));
        await File.WriteAllBytesAsync(input, jpeg);
        await ChildProcess.RunAsync(Prerequisite.Program("ffmpeg"), "-v", "error", "-i", input, "-pix_fmt", "rgb24", output);
        return await File.ReadAllBytesAsync(output);
    }
}
