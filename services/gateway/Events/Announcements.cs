using Egret.Platform.Bus;
using Google.Protobuf;
using Microsoft.Extensions.Logging;

namespace Egret.Gateway.Events;

/// <summary>Tells the other services of what the gateway has stored. The change stands even if the bus is down.</summary>
internal sealed partial class Announcements(IPublisher bus, ILogger<Announcements> logger)
{
    public async Task TellAsync<T>(Topic<T> topic, string camera, T message)
        where T : IMessage<T>
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        try
        {
            await bus.PublishAsync(topic, camera, message, patience.Token);
        }
        catch (Exception error)
        {
            LogUntold(logger, topic.Name, error.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A change is stored, but is not on the stream of {Topic}: {Cause}")]
    private static partial void LogUntold(ILogger logger, string topic, string cause);
}
