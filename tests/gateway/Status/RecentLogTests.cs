using Egret.Platform;
using Microsoft.Extensions.Logging;

namespace Egret.Gateway.Tests.Status;

public sealed class RecentLogTests
{
    [Fact]
    public void It_keeps_the_newest_lines_cut_short_and_without_logins()
    {
        var log = new RecentLog();
        for (var i = 0; i <= RecentLog.MostLines; i++)
            log.Add(default, LogLevel.Warning, "recorder", $"rtsp://me:hun@ter2@cam/{i} {new string('x', 3000)}");

        var lines = log.Read();

        Assert.Equal(RecentLog.MostLines, lines.Count);
        Assert.StartsWith("rtsp://*:*@cam/1 x", lines[0].Message);
        Assert.Equal(RecentLog.LongestMessage, lines[0].Message.Length);
    }
}
