using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Broker;
using Egret.Notifier.Channels;
using Egret.Notifier.Rules;
using Egret.Notifier.Sending;
using Grpc.Core;

namespace Egret.Notifier;

internal sealed class NotifierRpc(LiveConfig config, Outbox outbox, Post post, FrigateBridge frigate, TimeProvider clock)
    : NotifierService.NotifierServiceBase
{
    private const int MostTestsAtOnce = 4;

    private int tests;

    public override async Task<NotifierStatus> GetHealth(NotifierStatusRequest request, ServerCallContext context)
    {
        var status = new NotifierStatus();
        if (frigate.Connection is { } connection)
            status.BrokerError = connection.Error ?? "";
        foreach (var (name, channel) in config.Current.Notifications.Channels)
        {
            var (waiting, error) = await outbox.BacklogAsync(name, context.CancellationToken);
            status.Channels.Add(new ChannelStatus { Name = name, Kind = Post.KindOf(channel), Waiting = waiting, Error = error });
        }

        return status;
    }

    public override async Task<TestResult> SendTest(TestRequest request, ServerCallContext context)
    {
        if (config.Current.Notifications.Channels.GetValueOrDefault(request.Channel) is not { } channel)
            throw new RpcException(new(StatusCode.NotFound, $"There is no channel named {ProblemList.Quote(request.Channel)}."));
        try
        {
            if (Interlocked.Increment(ref tests) > MostTestsAtOnce)
                throw new RpcException(new(StatusCode.ResourceExhausted, "Other tests are under way. Wait for them."));
            var notice = new Notice { Subject = $"test/{Guid.NewGuid():N}", Kind = NoticeKind.Test, TimeUs = clock.NowUs() };
            await post.SendAsync(channel, Rulebook.Address(notice, "", request.Channel), context.CancellationToken);
            return new();
        }
        catch (DeliveryException error)
        {
            return new() { Error = error.Message };
        }
        finally
        {
            Interlocked.Decrement(ref tests);
        }
    }

    public override async Task<DeliveryList> ListDeliveries(DeliveriesRequest request, ServerCallContext context) =>
        new() { Deliveries = { await outbox.ListAsync(Math.Clamp(request.Limit, 0, 1000), context.CancellationToken) } };
}
