using Egret.Platform.Bus;
using Google.Protobuf;
using Grpc.Core;

namespace Egret.Host.Worker;

/// <summary>Puts what the worker publishes on its parent's bus.</summary>
internal sealed class WorkerBusRelay(IBus bus) : RelayService.RelayServiceBase
{
    public override async Task<Accepted> Publish(Fact request, ServerCallContext context)
    {
        var topic = Topics.Observations;
        if (request.Topic != topic.Name)
            throw new RpcException(new(StatusCode.InvalidArgument, $"The worker does not publish {request.Topic}."));
        await bus.PublishAsync(topic, request.Camera, topic.Parser.ParseFrom(request.Message), context.CancellationToken);
        return new();
    }
}

/// <summary>The worker's end of the <see cref="WorkerBusRelay"/>.</summary>
internal sealed class RelayPublisher(RelayService.RelayServiceClient parent) : IPublisher
{
    public async ValueTask PublishAsync<T>(Topic<T> topic, string camera, T message, CancellationToken ct)
        where T : IMessage<T> =>
        await parent.PublishAsync(
            new()
            {
                Topic = topic.Name,
                Camera = camera,
                Message = message.ToByteString(),
            },
            cancellationToken: ct);
}
