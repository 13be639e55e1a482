using System.Text;
using Egret.Os;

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
            // This is the heartbeat's thread. A sync behind a busy disk's footage could outlast the leases.
            AtomicFile.Write(path, Encoding.UTF8.GetBytes(string.Concat(cameras.Select(name => $"{name}\n"))), sync: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The older list stays, and the recorder reports the disk.
        }
    }
}
