namespace Egret.Cluster.Leases;

/// <summary>A recorder's cameras, a name a line, for when it starts and the database does not answer.</summary>
internal sealed class SavedAssignment(string path)
{
    public IEnumerable<string> Read()
    {
        try
        {
            return File.ReadAllLines(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    public void Write(IEnumerable<string> cameras)
    {
        try
        {
            File.WriteAllLines(path + ".new", cameras);
            File.Move(path + ".new", path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The older list stays, and the recorder reports the disk.
        }
    }
}
