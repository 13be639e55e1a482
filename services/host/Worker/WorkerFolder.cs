namespace Egret.Host.Worker;

/// <summary>
/// Where a parent and its worker meet. Only their user can enter it, which is what guards the sockets.
/// It is not under the data folder, which may be full, on a network, or too deep for a socket's name.
/// </summary>
internal sealed record WorkerFolder(string Path)
{
    public string ParentSocket => System.IO.Path.Combine(Path, "parent.sock");

    public string WorkerSocket => System.IO.Path.Combine(Path, "worker.sock");

    /// <summary>Always under a new name: once a folder has gone, another user can have made one of its name.</summary>
    public static WorkerFolder Create()
    {
        Directory.CreateDirectory(System.IO.Path.GetTempPath());
        return new(Directory.CreateTempSubdirectory("egret-run-").FullName);
    }

    public void Delete()
    {
        try
        {
            Directory.Delete(Path, recursive: true);
        }
        catch (IOException)
        {
            // The other process was first.
        }
    }
}
