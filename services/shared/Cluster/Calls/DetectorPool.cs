using System.Net;
using System.Net.Sockets;
using Egret.Cluster.Leases;
using Egret.Contracts;
using Egret.Platform;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Cluster.Calls;

/// <summary>
/// The detectors, found through DNS or the cluster's membership. A call goes to the one with the least outstanding work. One
/// that fails, or takes far longer than it did, is benched until it answers again, and the call goes to another.
/// </summary>
internal sealed partial class DetectorPool(
    IReadOnlyList<DnsEndPoint> names,
    LiveMembership membership,
    Channels channels,
    TimeProvider clock,
    ILogger<DetectorPool> logger)
    : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ShortestDeadline = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly Dictionary<DnsEndPoint, List<string>> resolved = [];
    private volatile IReadOnlyList<Member> members = [];

    public async Task<TResponse> CallAsync<TRequest, TResponse>(
        Method<TRequest, TResponse> method, CallOptions options, TRequest request)
        where TRequest : class
        where TResponse : class
    {
        RpcException refusal = new(new(StatusCode.Unavailable, "No detector is running."));
        for (List<Member> untried = [.. members]; untried.Count > 0;)
        {
            var member = Take(untried);
            // With nobody else to turn to, a slow answer beats none.
            var hurry = untried.Exists(other => !other.Benched);
            var patience = TimeSpan.FromTicks(Math.Max(ShortestDeadline.Ticks, 5 * member.Usual.Ticks));
            var deadline = DateTime.UtcNow + patience;
            var own = hurry && !(options.Deadline < deadline) ? options.WithDeadline(deadline) : options;
            var started = clock.GetTimestamp();
            try
            {
                var response = await member.Calls.CallAsync(method, own, request);
                if (request is DetectRequest)
                    member.Answered(clock.GetElapsedTime(started));
                // One that has just started must not hide those that are ready.
                if (response is not DetectorList { Detectors: [] } || !hurry)
                    return response;
            }
            catch (RpcException error) when (!options.CancellationToken.IsCancellationRequested && error.StatusCode
                is StatusCode.Unavailable or StatusCode.DeadlineExceeded or StatusCode.ResourceExhausted
                or StatusCode.FailedPrecondition)
            {
                refusal = error;
                if (error.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded)
                    Bench(member, error.StatusCode == StatusCode.Unavailable ? error.Status.Detail : "It missed its deadline.");
                if (options.Deadline <= DateTime.UtcNow)
                    break;
            }
            finally
            {
                lock (gate)
                    member.Outstanding--;
            }
        }

        throw refusal;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            var changed = membership.Changed;
            members = [.. (await FindAsync(stoppingToken)).Select(address =>
                members.FirstOrDefault(member => member.Address == address) ?? Join(address))];
            await Task.WhenAll(members.Where(member => member.Benched && clock.GetUtcNow() >= member.RetryAt)
                .Select(member => ProbeAsync(member, stoppingToken)));
            await Task.WhenAny(changed, Task.Delay(Interval, clock, stoppingToken));
            stoppingToken.ThrowIfCancellationRequested();
        }
    }

    private Member Join(string address) => new(
        address,
        new("It", channels.To(address), membership, now => names.Count > 0 || Listed(now).Contains(address)));

    private static IEnumerable<string> Listed(ClusterMembership membership) =>
        membership.Running("detector").Select(node => node.Address);

    private Member Take(List<Member> untried)
    {
        lock (gate)
        {
            var best = untried.MinBy(member => (member.Benched, member.Outstanding, member.TakenAt))!;
            (best.Outstanding, best.TakenAt) = (best.Outstanding + 1, clock.GetTimestamp());
            untried.Remove(best);
            return best;
        }
    }

    private void Bench(Member member, string cause)
    {
        lock (gate)
        {
            if (member.Benched)
                return;
            (member.Benched, member.RetryAt) = (true, clock.GetUtcNow() + member.Rest.Next());
        }

        LogBenched(logger, member.Address, cause);
    }

    private async Task ProbeAsync(Member member, CancellationToken ct)
    {
        try
        {
            await new DetectorService.DetectorServiceClient(member.Calls)
                .ListDetectorsAsync(new(), deadline: DateTime.UtcNow + ShortestDeadline, cancellationToken: ct);
            member.Benched = false;
            LogBack(logger, member.Address);
        }
        catch (RpcException)
        {
            // It stays on the bench.
        }
    }

    private async Task<IEnumerable<string>> FindAsync(CancellationToken ct)
    {
        foreach (var name in names)
        {
            try
            {
                resolved[name] = [.. (await Dns.GetHostAddressesAsync(name.Host, ct))
                    .Select(address => new IPEndPoint(address, name.Port).ToString())];
            }
            catch (SocketException)
            {
                // DNS may be down while the detectors are not, so the last answer stands.
            }
        }

        return (names.Count > 0 ? resolved.Values.SelectMany(addresses => addresses) : Listed(membership.Current)).Distinct();
    }

    [LoggerMessage(LogLevel.Warning, "The detector at {Address} is benched. {Cause}")]
    private static partial void LogBenched(ILogger logger, string address, string cause);

    [LoggerMessage(LogLevel.Information, "The detector at {Address} answers again.")]
    private static partial void LogBack(ILogger logger, string address);

    private sealed class Member(string address, NodeInvoker calls)
    {
        public string Address => address;

        public NodeInvoker Calls => calls;

        public int Outstanding { get; set; }

        public long TakenAt { get; set; }

        public bool Benched { get; set; }

        public DateTimeOffset RetryAt { get; set; }

        /// <summary>Grows, since one whose inference hangs still answers a probe.</summary>
        public Backoff Rest { get; } = new(TimeSpan.FromSeconds(2), TimeSpan.FromMinutes(1));

        /// <summary>How long its answers have taken lately. The first may be slow.</summary>
        public TimeSpan Usual { get; private set; } = ShortestDeadline;

        public void Answered(TimeSpan took)
        {
            Usual += (took - Usual) / 4;
            Rest.Reset();
        }
    }
}
