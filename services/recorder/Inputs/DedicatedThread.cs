namespace Egret.Recorder.Inputs;

internal static class DedicatedThread
{
    /// <summary>
    /// Gives a read loop a thread of its own. A blocking read costs one wake-up, where an awaited one wakes
    /// the poller and then a pool thread, which spins before it sleeps again.
    /// </summary>
    public static Task RunAsync(Action loop) =>
        Task.Factory.StartNew(loop, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static Task<T> RunAsync<T>(Func<T> read) =>
        Task.Factory.StartNew(read, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
