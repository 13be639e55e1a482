using Egret.Contracts;
using Egret.Events.Jobs;
using Egret.Platform;
using Egret.Platform.Bus;
using static Microsoft.Extensions.DependencyInjection.ActivatorUtilities;

namespace Egret.Events.Pictures;

/// <summary>Works off a camera's picture jobs, whichever producer its events come from. One process does so at a time.</summary>
public sealed class PictureJobs(EventJobQueue queue, IBus bus, Loops loops, IServiceProvider services)
{
    /// <summary>Runs until cancelled, and never throws.</summary>
    public Task RunAsync(string camera, SubjectPaths paths, CancellationToken ct)
    {
        // A producer other than the tracker may be in another process.
        ValueTask WakeFor(EventChange change)
        {
            if (change.After.Source != EventSource.Tracker)
                queue.Wake([(camera, PictureRules.Kind)]);
            return default;
        }

        var name = $"{camera}: event pictures";
        var saver = CreateInstance<PictureSaver>(services);
        return Task.WhenAll(
            loops.KeepAsync(name, running => bus.WatchAsync(Topics.Events, camera, WakeFor, running), ct),
            loops.KeepAsync(name, CreateInstance<DetectStreamPictures>(services, camera, saver).RunAsync, ct),
            loops.KeepAsync(name, CreateInstance<MainStreamPictures>(services, camera, saver, paths).RunAsync, ct));
    }
}
