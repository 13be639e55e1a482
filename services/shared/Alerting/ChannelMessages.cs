using Egret.Contracts;

namespace Egret.Alerting;

public static class ChannelMessages
{
    /// <summary>For a channel that has an error.</summary>
    public static string Headline(this ChannelStatus channel) =>
        $"The channel {channel.Name} {(channel.ReachesSome ? "does not reach everyone" : "is failing")}";
}
