using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Channels;
using Egret.Notifier.Rules;
using Egret.Notifier.Sending;
using Egret.Platform;
using Egret.Store;
using Grpc.Core;

namespace Egret.Notifier;

internal sealed class NotifierRpc(
    LiveConfig config,
    NotificationOutbox outbox,
    ChannelClient channelClient,
    NotifierHealth health,
    ChannelHealth channels,
    LocaleSource locales,
    TimeProvider clock)
    : NotifierService.NotifierServiceBase
{
    private const int MostTestsAtOnce = 4;

    private readonly ConcurrencyGate tests = new(MostTestsAtOnce, mostWaiting: 0, () =>
        new RpcException(new(StatusCode.ResourceExhausted, "Other tests are under way. Wait for them.")));

    public override Task<NotifierStatus> GetHealth(NotifierStatusRequest request, ServerCallContext context) =>
        health.ReadAsync(context.CancellationToken);

    public override async Task<BrowserNoted> NoteBrowser(Browser request, ServerCallContext context)
    {
        if (!NotificationsConfig.IsLinkAddress(request.Url))
            throw new RpcException(new(StatusCode.InvalidArgument, "The url is no address for links."));
        await locales.LearnAsync(request, context.CancellationToken);
        return new();
    }

    public override async Task<TestResult> SendTest(TestRequest request, ServerCallContext context)
    {
        if (config.Current.Notifications.Channels.GetValueOrDefault(request.Channel) is not { } channel)
            throw new RpcException(new(StatusCode.NotFound, $"There is no channel named {ProblemList.Quote(request.Channel)}."));
        using var turn = await tests.EnterAsync(context.CancellationToken);
        var notice = new Notice { Subject = $"test/{Guid.NewGuid():N}", Kind = NoticeKind.Test, TimeUs = clock.NowUs() };
        return new() { Error = await TestAsync(channel, notice.Address("", request.Channel), context.CancellationToken) };
    }

    public override async Task<DeliveryList> ListDeliveries(DeliveriesRequest request, ServerCallContext context) =>
        new() { Deliveries = { await outbox.ListAsync(Math.Clamp(request.Limit, 0, 1000), context.CancellationToken) } };

    private async Task<string> TestAsync(ChannelConfig channel, Notice notice, CancellationToken ct)
    {
        SendResult result;
        try
        {
            result = await channelClient.SendAsync(channel, notice, ct);
        }
        catch (DeliveryException failure)
        {
            result = new(failure.Message);
        }

        await channels.WriteAsync(notice.Channel, channel, result, ct);
        try
        {
            await outbox.AddTestAsync(notice, result.Error, ct);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            // Whoever asked still learns how it went.
        }

        return result.Error;
    }
}
