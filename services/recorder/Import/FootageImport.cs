using Egret.Recorder.Inputs;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Import;

/// <summary>Brings over the recordings, camera by camera and oldest first.</summary>
internal sealed class FootageImport(
    FrigateFolder source, FrigateDatabase database, Func<string, ImportedFiles> filesOf, TimeProvider clock, TextWriter output)
{
    private static readonly int ReadAhead = Math.Min(Environment.ProcessorCount, 4);
    private static readonly TimeSpan ProgressEvery = TimeSpan.FromSeconds(30);

    private long toldAt = clock.GetTimestamp();

    public ImportCounts Segments { get; } = new("Recordings", output);

    public async Task RunAsync(CancellationToken ct)
    {
        if (!database.Has("recordings"))
            return;
        var cameras = database.Rows("SELECT camera, COUNT(*) AS segments FROM recordings GROUP BY camera").ToList();
        var total = cameras.Sum(row => row.Number("segments") ?? 0);
        foreach (var camera in cameras.Select(row => row.Text("camera")))
        {
            var files = filesOf(camera);
            Queue<(FrigateSegment Segment, Task<SegmentMedia> Media)> reading = [];
            try
            {
                foreach (var segment in Lacking(camera, files))
                {
                    reading.Enqueue((segment, DedicatedThread.RunAsync(() => SegmentReader.Read(segment, ct))));
                    if (reading.Count > ReadAhead)
                        await TakeAsync(reading.Dequeue(), files, total);
                }

                while (reading.TryDequeue(out var next))
                    await TakeAsync(next, files, total);
                files.Flush();
            }
            finally
            {
                await Task.WhenAll(reading.Select(each => (Task)each.Media))
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private IEnumerable<FrigateSegment> Lacking(string camera, ImportedFiles files)
    {
        long? lastUs = null;
        foreach (var row in database.Rows("SELECT * FROM recordings WHERE camera = @value ORDER BY start_time", camera))
        {
            if (!Volume.IsCameraName(camera) || source.RecordingAt(row.Text("path")) is not { } path
                || row.TimeUs("start_time") is not { } startUs)
            {
                Segments.LeaveOut(row.Text("path"), "has no camera, time or path that can be used");
                continue;
            }

            var segment = new FrigateSegment(
                path, startUs, row.TimeUs("end_time") ?? startUs, row.Number("motion"), row.Number("objects"));
            if (startUs == lastUs || files.Holds(segment))
                Segments.Present++;
            else
                yield return segment;
            lastUs = startUs;
        }
    }

    private async Task TakeAsync((FrigateSegment Segment, Task<SegmentMedia> Media) read, ImportedFiles files, double total)
    {
        try
        {
            files.Add(read.Segment, await read.Media);
            Segments.Imported++;
        }
        catch (InvalidDataException error)
        {
            Segments.LeaveOut(read.Segment.Path, error.Message);
        }

        if (clock.GetElapsedTime(toldAt) < ProgressEvery)
            return;
        toldAt = clock.GetTimestamp();
        output.WriteLine($"{Segments.Imported + Segments.Present + Segments.LeftOut} of {total} recordings");
    }
}
