using Egret.Contracts;
using Egret.Platform;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Retention;

/// <summary>
/// How a command lists and confirms held deletions: through files, so that it needs no address and no password.
/// </summary>
public sealed class HeldFiles(DataFolder data)
{
    private readonly Volume volume = new(data, new());

    /// <summary>Whether a confirmation has yet to be read by the recorder.</summary>
    public bool IsWaiting => File.Exists(ConfirmedPath);

    private string ConfirmedPath => volume.PathOf("confirmed.txt");

    /// <summary>As of the recorder's last look, at most ten minutes before it last ran.</summary>
    public IReadOnlyList<HeldDeletion> List()
    {
        if (!Directory.Exists(volume.Root))
            throw new UserErrorException($"{data.Root} holds no recordings. Name Egret's data folder with --data.");
        var path = volume.PathOf(HeldDeletions.FileName);
        return File.Exists(path) ? HeldList.Parser.ParseJson(File.ReadAllText(path)).Held : [];
    }

    public void Confirm(IEnumerable<string> ids)
    {
        try
        {
            new Disk().Replace(ConfirmedPath, string.Join('\n', Confirmed().Union(ids)));
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw new UserErrorException($"{ConfirmedPath} cannot be written: {error.Message} Run this as Egret's user.", error);
        }
    }

    internal string[] Confirmed() => IsWaiting ? File.ReadAllLines(ConfirmedPath) : [];

    internal void ForgetConfirmed() => File.Delete(ConfirmedPath);
}
