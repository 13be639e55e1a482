using Egret.Config;
using Egret.Config.Tests;

namespace Egret.Dialects.Tests;

public sealed class ImagehubTests
{
    [Theory]
    [InlineData("---\nhub:\n  queuemax: 50 # few\n  patience: 68\n  print_settings: No\n  data_directory: farm", "farm", 5000)]
    [InlineData("\uFEFFHub:\r\n\r\n  Max_Images_Write: 9000\r\n", "imagehub_data", 9000)]
    [InlineData("hub:\n", "imagehub_data", 5000)]
    public void Imagehubs_file_gets_imagehubs_defaults(string text, string folder, int mostImages)
    {
        var result = ConfigFile.Parse(text, "/home/pi/imagehub.yaml", KnownDialects.Environment);

        var hub = result.Good().Hub!;
        Assert.Equal(("5555", $"/home/pi/{folder}", mostImages), (hub.Listen.Single(), hub.DataDirectory, hub.MaxImagesWrite));
        Assert.Contains("tcp://*:5555", Assert.Single(result.Warnings).Message);
    }
}
