namespace Egret.Detector.Devices;

/// <param name="IsClient">Whether it is a client of the API, and not a camera.</param>
/// <param name="IsForwarded">Whether another detector passed the work on, so that it must not go to a remote one.</param>
internal readonly record struct DetectorCaller(string Name, bool IsClient = false, bool IsForwarded = false);

/// <summary>
/// Start-time fair queueing over device time. Each camera gets an equal share, and all clients together get one such share.
/// A caller that has asked for little goes first, however much the others have waiting.
/// </summary>
internal sealed class FairQueue<T>
{
    private const int MostRemembered = 4096;

    private readonly List<Ticket> waiting = [];
    private readonly Dictionary<DetectorCaller, Flow> flows = [];
    private double now;
    private int busyClients;
    private int open;

    /// <summary>In the order in which they are due.</summary>
    public IReadOnlyList<Ticket> Waiting => waiting;

    /// <param name="cost">A guess, which <see cref="Close"/> corrects.</param>
    public Ticket Add(DetectorCaller caller, T item, double cost)
    {
        if (!flows.TryGetValue(caller, out var flow))
            flows[caller] = flow = new();
        busyClients += caller.IsClient && flow.Open == 0 ? 1 : 0;
        (flow.Open, open) = (flow.Open + 1, open + 1);
        var ticket = new Ticket(caller, item, Math.Max(now, flow.Finish), cost, caller.IsClient ? busyClients : 1);
        flow.Finish = ticket.Start + (cost * ticket.Weight);
        PutBack(ticket);
        return ticket;
    }

    public void PutBack(Ticket ticket) => waiting.Insert(waiting.FindLastIndex(other => other.Start <= ticket.Start) + 1, ticket);

    public void Take(Ticket ticket)
    {
        waiting.Remove(ticket);
        now = Math.Max(now, ticket.Start);
    }

    /// <summary>Withdraws a ticket, unless it has been taken.</summary>
    public bool Cancel(Ticket ticket)
    {
        if (!waiting.Remove(ticket))
            return false;
        Close(ticket, 0);
        return true;
    }

    public void Close(Ticket ticket, double cost)
    {
        var flow = flows[ticket.Caller];
        flow.Finish += (cost - ticket.Cost) * ticket.Weight;
        (flow.Open, open) = (flow.Open - 1, open - 1);
        busyClients -= ticket.Caller.IsClient && flow.Open == 0 ? 1 : 0;
        // Time that nobody else wanted is held against nobody.
        if (open > 0 && flows.Count <= MostRemembered)
            return;
        foreach (var (caller, _) in flows.Where(each => each.Value.Open == 0))
            flows.Remove(caller);
    }

    internal sealed class Ticket(DetectorCaller caller, T item, double start, double cost, int weight)
    {
        public DetectorCaller Caller => caller;

        public T Item => item;

        public double Start => start;

        public double Cost => cost;

        public int Weight => weight;
    }

    private sealed class Flow
    {
        public double Finish { get; set; }

        public int Open { get; set; }
    }
}
