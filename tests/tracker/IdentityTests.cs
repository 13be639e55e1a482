using CsCheck;
using Egret.Vision.Tracking;
using static Egret.Tracker.Tests.Camera;

namespace Egret.Tracker.Tests;

public class IdentityTests
{
    [Fact]
    public void One_visit_is_one_event_from_first_sighting_to_last()
    {
        var camera = new Camera().Watch(4, t => [Person(0.1 + (0.1 * t))]).Asleep(6);

        var evt = Assert.Single(camera.Ended);
        Assert.Equal((EpochUs, EpochUs + 3_800_000), (evt.StartUs, evt.EndUs));
        Assert.Matches(@"^1700000000\.000000-[a-z0-9]{6}$", evt.Id);
        Assert.Equal(evt.Id, Assert.Single(camera.Started).Id);
    }

    [Fact]
    public void A_replay_gives_the_same_changes()
    {
        static Camera Run() => new Camera().Watch(4, t => [Person(0.1 + (0.1 * t)), Person(0.9 - (0.1 * t))]).Empty(50);

        Assert.NotEmpty(Run().Incidents);
        Assert.Equal(Run().Events, Run().Events);
        Assert.Equal(Run().Incidents, Run().Incidents);
    }

    [Fact]
    public void People_who_cross_keep_their_events_while_one_is_hidden()
    {
        var camera = new Camera()
            .Watch(8, t =>
                Math.Abs(t - 4) < 0.7 ? [Person(0.1 + (0.1 * t))] : [Person(0.1 + (0.1 * t)), Person(0.9 - (0.1 * t))])
            .Empty(6);

        Assert.Equal(2, camera.Ended.Count);
        Assert.All(camera.Ended, end =>
            Assert.True(
                Math.Abs(end.Latest.Box.Left - camera.Started.Single(start => start.Id == end.Id).Latest.Box.Left) > 0.6));
    }

    [Fact]
    public void People_who_meet_and_turn_back_are_told_apart_by_their_coats()
    {
        var camera = new Camera()
            .Watch(8, t =>
                [Person(0.49 - (0.08 * Math.Abs(t - 4)), coat: 40), Person(0.51 + (0.08 * Math.Abs(t - 4)), coat: 200)])
            .Empty(6);

        Assert.Equal(2, camera.Ended.Count);
        Assert.All(camera.Ended, end =>
            Assert.True(
                Math.Abs(end.Latest.Box.Left - camera.Started.Single(start => start.Id == end.Id).Latest.Box.Left) < 0.1));
    }

    [Fact]
    public void A_car_that_moves_its_own_length_each_frame_is_one_event() =>
        Assert.Single(
            new Camera("objects: {track: [car]}")
                .Watch(1, t => [Thing("car", 0.1 + (0.8 * t), 0.5, 0.16, 0.08, 0.9f, 0.5f, 9)])
                .Empty(6)
                .Ended);

    [Fact]
    public void Weak_sightings_keep_a_track_but_start_none()
    {
        Assert.Empty(new Camera().Watch(8, t => [Person(0.1 * t, score: 0.3f)]).Events);
        Assert.Empty(new Camera().Watch(9, t => [Person(0.1 * t, score: t < 1 ? 0.9f : 0.3f)]).Ended);
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(60, 1)]
    public void Only_a_long_outage_ends_an_event(int seconds, int ended) =>
        Assert.Equal(
            ended,
            new Camera()
                .Watch(3, t => [Person(0.3 + (0.1 * Math.Min(t, 1)))])
                .Offline(seconds)
                .Watch(2, _ => [Person(0.4)])
                .Ended.Count);

    [Fact]
    public void Assignment_finds_the_least_total_cost() =>
        Gen.Float[0, 15]
            .Array2D[Gen.Int[1, 4], Gen.Int[1, 4]]
            .Sample(
                costs =>
                {
                    const float Limit = 10;
                    int[] rows = [.. Enumerable.Range(0, costs.GetLength(0))],
                        columns = [.. Enumerable.Range(0, costs.GetLength(1))];
                    double Least(int row, int[] free) =>
                        row == rows.Length
                            ? 0
                            : free.Select(column => costs[row, column] + Least(row + 1, [.. free.Except([column])]))
                                .Append(Limit + Least(row + 1, free))
                                .Min();

                    var pairs = Assignment.Cheapest(rows, columns, (row, column) => costs[row, column], Limit);

                    Assert.Equal(
                        Least(0, columns),
                        pairs.Sum(pair => costs[pair.Row, pair.Column]) + (Limit * (rows.Length - pairs.Count)),
                        0.001);
                },
                seed: "0N0XIzNsQ0O2",
                iter: 500);
}
