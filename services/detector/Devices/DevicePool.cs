using Egret.Contracts;
using Egret.Detector.Inference;
using Egret.Detector.Models;
using Egret.Vision;
using Grpc.Core;
using Ticket = Egret.Detector.Devices.FairQueue<Egret.Detector.Devices.Job>.Ticket;

namespace Egret.Detector.Devices;

internal readonly record struct Outcome(List<Found> Found, TimeSpan Took);

internal sealed class Job(ServedModel model, InferenceRequest look)
    : TaskCompletionSource<Outcome>(TaskCreationOptions.RunContinuationsAsynchronously)
{
    public ServedModel Model => model;

    public InferenceRequest Look => look;
}

/// <summary>
/// Gives each picture, in fair order, to the device that will answer first. That may be a fast one that is still busy.
/// When a device fails, its pictures go back in line.
/// </summary>
internal sealed class DevicePool
{
    public const int MostWaiting = 256;

    private const double UsualCallMs = 10;

    private static readonly TimeSpan CamerasAreActiveFor = TimeSpan.FromSeconds(5);

    // A device that was slow once would otherwise never be asked, nor timed, again.
    private static readonly TimeSpan TimingLasts = TimeSpan.FromSeconds(30);

    private readonly Lock gate = new();
    private readonly FairQueue<Job> queue = new();
    private readonly IReadOnlyList<Device> devices;
    private readonly List<Lane> lanes;
    private readonly TimeProvider clock;
    private long? cameraSeenAt;

    /// <param name="devices">At least one is a CPU. Those serve at once; the others once they are enabled.</param>
    public DevicePool(IReadOnlyList<Device> devices, IReadOnlyList<ServedModel> models, TimeProvider clock)
    {
        (this.devices, Models, this.clock) = (devices, models, clock);
        lanes = [.. devices.SelectMany(device => Enumerable.Range(0, device.Lanes).Select(_ => new Lane(device)))];
        var hasRivals = devices.Any(device => !device.IsCpu);
        foreach (var cpu in devices.Where(device => device.IsCpu))
        {
            cpu.LoadedModels = models.ToDictionary(model => model, model =>
                hasRivals ? LoadedModel.Measure(cpu.Open(model)!, model, clock) : new(cpu.Open(model)!, UsualCallMs, 0));
        }
    }

    public IReadOnlyList<ServedModel> Models { get; }

    public int Waiting
    {
        get
        {
            lock (gate)
                return queue.Waiting.Count;
        }
    }

    /// <summary>Once its picture is with a device, a call is not cancelled.</summary>
    public async Task<Outcome> DetectAsync(ServedModel model, InferenceRequest look, DetectorCaller caller, CancellationToken ct)
    {
        Ticket ticket;
        lock (gate)
        {
            // Counted apart, so that clients cannot take the cameras' places.
            if (queue.Waiting.Count(each => each.Caller.IsClient == caller.IsClient) >= MostWaiting)
                throw new RpcException(new(StatusCode.ResourceExhausted, "Too many pictures are waiting for the detector."));
            cameraSeenAt = caller.IsClient ? cameraSeenAt : clock.GetTimestamp();
            ticket =
                queue.Add(
                    caller, new(model, look), devices.Min(device => device.LoadedModels.GetValueOrDefault(model)?.CallMs) ?? 0);
            Dispatch();
        }

        await using var cancelling = ct.Register(() =>
        {
            lock (gate)
            {
                if (queue.Cancel(ticket))
                    ticket.Item.SetCanceled(ct);
            }
        });
        return await ticket.Item.Task;
    }

    /// <summary>The model as its fastest device has it, and whether pictures may be of any size on its grid.</summary>
    public (Model Model, int SizeStep) FormOf(ServedModel served)
    {
        lock (gate)
        {
            var loadedModels = devices.Where(device => !device.IsCpu)
                .Select(device => device.LoadedModels.GetValueOrDefault(served)).OfType<LoadedModel>().ToList();
            return (
                loadedModels.OrderBy(loaded => loaded.CallMs).Select(loaded => loaded.Runner).OfType<Model>().FirstOrDefault()
                    ?? served.Cpu,
                loadedModels.Count == 0 ? served.Cpu.SizeStep : 0);
        }
    }

    public List<DeviceInfo> Describe()
    {
        lock (gate)
        {
            return [.. devices.Select(device => new DeviceInfo
            {
                Name = device.Name,
                Kind = device.Kind,
                Up = device.LoadedModels.Count > 0,
                Error = device.Error,
                Failures = device.Failures,
                Inferences = device.Inferences,
                InferenceMs = device.InferenceMs,
                NetworkSeconds = device.InNetwork.TotalSeconds,
            })];
        }
    }

    /// <summary>Puts a device in service.</summary>
    /// <returns>Completes when it is benched.</returns>
    public Task Enable(Device device, IReadOnlyDictionary<ServedModel, LoadedModel> loadedModels)
    {
        lock (gate)
        {
            (device.LoadedModels, device.Error) = (loadedModels, "");
            device.Benched = new(TaskCreationOptions.RunContinuationsAsynchronously);
            Dispatch();
            return device.Benched.Task;
        }
    }

    /// <summary>Takes a device out of service, and gives what it was working on to the others.</summary>
    /// <param name="cause">Null if it is not its fault.</param>
    public void Bench(Device device, string? cause)
    {
        lock (gate)
        {
            device.LoadedModels = new Dictionary<ServedModel, LoadedModel>();
            (device.Error, device.Failures) = cause is null ? (device.Error, device.Failures) : (cause, device.Failures + 1);
            foreach (var lane in lanes.Where(lane => lane.Device == device))
            {
                lane.Tickets.ForEach(queue.PutBack);
                lane.Tickets = [];
            }

            device.Benched?.TrySetResult();
            Dispatch();
        }
    }

    /// <summary>
    /// How long the device's oldest call has run; null if it is idle. Pictures that wait for a late one move on.
    /// </summary>
    public TimeSpan? CheckOn(Device device)
    {
        lock (gate)
        {
            Dispatch();
            return lanes.Where(lane => lane.Device == device && lane.IsBusy)
                .Max(lane => (TimeSpan?)clock.GetElapsedTime(lane.Since));
        }
    }

    /// <summary>Plans all that waits, in order, and starts what falls to an idle lane.</summary>
    private void Dispatch()
    {
        if (queue.Waiting.Count == 0)
            return;
        var (now, idle) = (clock.GetTimestamp(), 0);
        foreach (var lane in lanes)
        {
            // A call that is late is taken to be as late again.
            lane.FreeInMs = lane.IsBusy
                ? Math.Abs(lane.ExpectedMs - clock.GetElapsedTime(lane.Since, now).TotalMilliseconds) + 0.01
                : 0;
            idle += !lane.IsBusy && lane.Device.LoadedModels.Count > 0 ? 1 : 0;
        }

        for (var index = 0; index < queue.Waiting.Count && idle > 0; index++)
        {
            var ticket = queue.Waiting[index];
            if (FirstToAnswer(ticket, now) is not var (lane, loaded))
                continue;
            if (!lane.IsBusy)
            {
                var alike = queue.Waiting.Skip(index).Where(each => each.Item.Model == ticket.Item.Model);
                Start(lane, loaded, [.. alike.Take(loaded.Runner.MaxBatch)]);
                (index, idle) = (index - 1, idle - 1);
            }

            lane.FreeInMs += loaded.CallMs / loaded.Runner.MaxBatch;
        }
    }

    private (Lane, LoadedModel)? FirstToAnswer(Ticket ticket, long now)
    {
        var (model, caller) = (ticket.Item.Model, ticket.Caller);
        bool Serves(Device device) =>
            device.LoadedModels.ContainsKey(model) && !(caller.IsForwarded && device.Kind == Device.RemoteKind);
        bool IsLastResort(Device device) => device.IsStandby || (device.IsCpu && model.CpuIsStandIn);
        var hasBetter = devices.Any(device => Serves(device) && !IsLastResort(device));

        // A call cannot be interrupted, and a client's may be long, so one lane of each device is kept for cameras.
        var yields = caller.IsClient && cameraSeenAt is { } seen && clock.GetElapsedTime(seen, now) < CamerasAreActiveFor;
        bool IsFull(Device device) => yields && device.Lanes > 1
            && lanes.Count(lane => lane.Device == device && lane.Tickets is [{ Caller.IsClient: true }, ..]) >= device.Lanes - 1;

        (Lane, LoadedModel)? best = null;
        var bestMs = double.MaxValue;
        foreach (var device in devices.Where(device => Serves(device) && !(hasBetter && IsLastResort(device)) && !IsFull(device)))
        {
            var (lane, loaded) =
                (lanes.Where(lane => lane.Device == device).MinBy(lane => lane.FreeInMs)!, device.LoadedModels[model]);
            var isDue = !device.IsCpu && !lane.IsBusy && clock.GetElapsedTime(loaded.MeasuredAt, now) > TimingLasts;
            if ((isDue ? 0 : lane.FreeInMs + loaded.CallMs) is var ms && ms < bestMs)
                (best, bestMs) = ((lane, loaded), ms);
        }

        return best;
    }

    private void Start(Lane lane, LoadedModel loaded, List<Ticket> tickets)
    {
        tickets.ForEach(queue.Take);
        (lane.Tickets, lane.IsBusy, lane.ExpectedMs) = (tickets, true, loaded.CallMs);
        loaded.MeasuredAt = lane.Since = clock.GetTimestamp();
        lane.Thread.Run(() =>
        {
            var started = clock.GetTimestamp();
            try
            {
                var answers = loaded.Runner.Detect([.. tickets.Select(ticket => ticket.Item.Look)]);
                Finish(lane, loaded, answers, clock.GetElapsedTime(started));
            }
            catch (Exception error)
            {
                Fail(lane, error);
            }
        });
    }

    private void Finish(Lane lane, LoadedModel loaded, InferenceResults answers, TimeSpan took)
    {
        lock (gate)
        {
            var (device, eachMs) = (lane.Device, took.TotalMilliseconds / answers.Found.Count);
            loaded.Note(took.TotalMilliseconds, clock.GetTimestamp());
            device.InNetwork += answers.InNetwork;
            foreach (var (index, ticket) in lane.Tickets.Index())
            {
                device.InferenceMs += (eachMs - device.InferenceMs) / Math.Min(++device.Inferences, 20);
                queue.Close(ticket, eachMs);
                ticket.Item.SetResult(new(answers.Found[index], took));
            }

            (lane.Tickets, lane.IsBusy) = ([], false);
            Dispatch();
        }
    }

    private void Fail(Lane lane, Exception error)
    {
        lock (gate)
        {
            lane.IsBusy = false;
            if (!lane.Device.IsCpu)
            {
                // With no tickets left, it has been benched already.
                Bench(lane.Device, lane.Tickets.Count > 0 ? error.Message : null);
                return;
            }

            lane.Device.Failures++;
            foreach (var ticket in lane.Tickets)
            {
                queue.Close(ticket, ticket.Cost);
                ticket.Item.SetException(new RpcException(new(StatusCode.Internal, $"The model failed: {error.Message}.")));
            }

            lane.Tickets = [];
            Dispatch();
        }
    }

    private sealed class Lane(Device device)
    {
        public Device Device => device;

        public LaneThread Thread { get; } = new($"detect {device.Name}");

        /// <summary>A lane that hangs stays busy after its tickets have gone elsewhere.</summary>
        public bool IsBusy { get; set; }

        public List<Ticket> Tickets { get; set; } = [];

        public long Since { get; set; }

        public double ExpectedMs { get; set; }

        public double FreeInMs { get; set; }
    }
}
