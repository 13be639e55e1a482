using Egret.Config;
using Egret.Contracts;
using Egret.Media.Video;
using Google.Protobuf;

namespace Egret.Hub.Nodes;

/// <summary>Each view's newest picture, and those that its camera has yet to take.</summary>
internal sealed class ViewPictureBuffer(LiveConfig config)
{
    private const int SmallestSide = 16;
    private const long MostPixels = 50_000_000;
    private const int MostWaiting = 50_000;
    private const long MostBytesOfView = 16 << 20;
    private const long MostBytes = 128 << 20;
    private const long ShortestStepUs = 25_000;
    private const long PauseUs = 3 * Microseconds.PerSecond;
    private const long BurstLeadUs = Microseconds.PerSecond;
    private const long BurstStepUs = 200_000;

    private readonly Lock gate = new();
    private readonly Dictionary<string, View> views = [];
    private long bytes;

    /// <summary>Null for anything that a camera cannot show.</summary>
    public static (int Width, int Height)? SizeOf(ReadOnlySpan<byte> jpeg) =>
        JpegSegments.SizeOf(jpeg) is ( >= SmallestSide, >= SmallestSide) size && (long)size.Width * size.Height <= MostPixels
            ? size
            : null;

    /// <summary>Null if the file is gone, as when a script has moved it.</summary>
    public static Still? Load(string path, long timeUs)
    {
        try
        {
            var jpeg = File.ReadAllBytes(path);
            return SizeOf(jpeg) is null ? null : new() { TimeUs = timeUs, Jpeg = UnsafeByteOperations.UnsafeWrap(jpeg) };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <param name="path">Its file, if it has one: then it need not wait in memory.</param>
    public void Show(string id, Message picture, string? path)
    {
        if (SizeOf(picture.Jpeg) is null)
            return;
        lock (gate)
        {
            var view = ViewOf(id);
            // A node that also publishes this view has sent the same moment already, by another clock.
            if (picture.Published)
                view.PublishedUs = picture.HeardUs;
            else if (picture.HeardUs - view.PublishedUs < PauseUs)
                return;
            view.Newest = new() { TimeUs = TimeOf(picture, view), Jpeg = UnsafeByteOperations.UnsafeWrap(picture.Jpeg) };
            if (IsWanted(id) && Math.Abs(view.Newest.TimeUs - view.QueuedUs) >= ShortestStepUs)
                Queue(view, view.Newest, path);
            view.Signal();
        }
    }

    /// <returns>Also a task that ends when there is more.</returns>
    public (Still? Picture, Task Changed) Newest(string id)
    {
        lock (gate)
            return (ViewOf(id).Newest, ViewOf(id).Changed);
    }

    /// <summary>Waits for the oldest picture that nobody has taken.</summary>
    public async Task<Still> TakeAsync(string id, CancellationToken ct)
    {
        while (true)
        {
            ct.ThrowIfCancellationRequested();
            Waiting? next;
            Task changed;
            lock (gate)
                (next, changed) = (Dequeue(ViewOf(id)), ViewOf(id).Changed);
            if (next is null)
                await changed.WaitAsync(ct);
            else if ((next.Picture ?? Load(next.Path!, next.TimeUs)) is { } picture)
                return picture;
        }
    }

    public void Forget(string id)
    {
        lock (gate)
        {
            if (!views.Remove(id, out var view))
                return;
            bytes -= view.Bytes;
            view.Signal();
        }
    }

    /// <summary>
    /// imagenode sends the frames that led up to an event all at once, with no times. They are spread over the second before,
    /// or the analysis would take them for one moment and look at one.
    /// </summary>
    private static long TimeOf(Message picture, View view)
    {
        view.LeadUs = picture.HeardUs - view.HeardUs > PauseUs ? BurstLeadUs : Math.Max(0, view.LeadUs - BurstStepUs);
        view.HeardUs = picture.HeardUs;
        return picture.TimeUs ?? picture.HeardUs - (picture.Published ? 0 : view.LeadUs);
    }

    // What comes while a camera is off must not be recorded when it is turned on.
    private bool IsWanted(string id) =>
        HubCameras.CameraOf(config.Current, id)?.Enabled ?? config.Current.Hub?.Cameras ?? false;

    private void Queue(View view, Still picture, string? path)
    {
        bool Fits() => view.Bytes + picture.Jpeg.Length <= MostBytesOfView && bytes + picture.Jpeg.Length <= MostBytes;
        while (view.Queue.Count >= MostWaiting || (path is null && !Fits() && view.Bytes > 0))
            Dequeue(view);
        var held = path is null || Fits() ? picture : null;
        view.Queue.Enqueue(new(picture.TimeUs, held, path));
        view.QueuedUs = picture.TimeUs;
        Account(view, held?.Jpeg.Length ?? 0);
    }

    private Waiting? Dequeue(View view)
    {
        if (view.Queue.TryDequeue(out var oldest))
            Account(view, -oldest.Picture?.Jpeg.Length ?? 0);
        return oldest;
    }

    private void Account(View view, long change) => (view.Bytes, bytes) = (view.Bytes + change, bytes + change);

    private View ViewOf(string id) => views.TryGetValue(id, out var view) ? view : views[id] = new();

    private sealed record Waiting(long TimeUs, Still? Picture, string? Path);

    private sealed class View
    {
        private TaskCompletionSource? changed;

        public Queue<Waiting> Queue { get; } = [];

        public Still? Newest { get; set; }

        public long Bytes { get; set; }

        public long HeardUs { get; set; }

        public long PublishedUs { get; set; }

        public long QueuedUs { get; set; }

        public long LeadUs { get; set; }

        public Task Changed => (changed ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;

        public void Signal()
        {
            changed?.SetResult();
            changed = null;
        }
    }
}
