using Egret.Detector.Devices;

namespace Egret.Detector.Tests.Devices;

public sealed class FairQueueTests
{
    [Fact]
    public void Cameras_get_equal_time_whatever_their_pictures_cost_and_all_clients_together_get_as_much()
    {
        Dictionary<DetectorCaller, double> costs = new() { [new("tree")] = 15, [new("door")] = 3 };
        for (var number = 0; number < 5; number++)
            costs[new($"client{number}", IsClient: true)] = 10;
        var queue = new FairQueue<int>();
        foreach (var caller in costs.Keys.SelectMany(caller => Enumerable.Repeat(caller, caller.IsClient ? 8 : 1)))
            queue.Add(caller, 0, cost: 10);
        var used = costs.Keys.ToDictionary(caller => caller, _ => 0.0);

        for (var turn = 0; turn < 5000; turn++)
        {
            var next = queue.Waiting[0];
            queue.Take(next);
            queue.Close(next, costs[next.Caller]);
            used[next.Caller] += costs[next.Caller];
            queue.Add(next.Caller, 0, cost: 10);
        }

        Assert.All(used, each => Assert.Equal(each.Key.IsClient ? 1 / 15.0 : 1 / 3.0, each.Value / used.Values.Sum(), 0.01));
    }

    [Fact]
    public void A_camera_that_wakes_goes_before_what_is_waiting()
    {
        var queue = new FairQueue<int>();
        for (var number = 0; number < 50; number++)
            queue.Add(new("script", IsClient: true), number, cost: 10);
        for (var served = 0; served < 20; served++)
            queue.Take(queue.Waiting[0]);

        var door = queue.Add(new("door"), 0, cost: 10);

        Assert.Same(door, queue.Waiting[0]);
    }
}
