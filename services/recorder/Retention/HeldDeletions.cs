using Egret.Contracts;
using Egret.Recorder.Storage;
using Google.Protobuf;

namespace Egret.Recorder.Retention;

/// <summary>The deletions that wait for an admin. Each is a fault, and is listed in a file for <c>egret storage</c>.</summary>
internal sealed class HeldDeletions(Volume volume, Disk disk, StorageHealth health, TimeProvider clock)
{
    public const string FileName = "held.json";
    private static readonly TimeSpan SaveInterval = TimeSpan.FromMinutes(10);

    private readonly Lock gate = new();
    private readonly SortedDictionary<string, HeldDeletion> held = [];
    private (string Ids, long At)? saved;

    public HeldList List()
    {
        lock (gate)
            return new() { Held = { held.Values } };
    }

    /// <param name="what">Footage, pictures, or a limit of the hub.</param>
    public void Set(string what, HeldDeletion? deletion)
    {
        lock (gate)
        {
            if (held.Remove(what, out var last) && last.Id != deletion?.Id)
                health.Warn($"held/{last.Id}", null);
            if (deletion is not null)
            {
                held[what] = deletion;
                health.Warn($"held/{deletion.Id}", RetentionMessages.Fault(deletion));
            }

            var ids = string.Join(' ', held.Values.Select(each => each.Id));
            if (ids != saved?.Ids || (ids != "" && clock.GetElapsedTime(saved.Value.At) > SaveInterval))
                Save(ids);
        }
    }

    private void Save(string ids)
    {
        try
        {
            if (held.Count > 0)
                disk.Replace(volume.PathOf(FileName), JsonFormatter.Default.Format(List()));
            else if (File.Exists(volume.PathOf(FileName)))
                File.Delete(volume.PathOf(FileName));
            saved = (ids, clock.GetTimestamp());
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            // It is tried again at the next pass. The page and the API do not need it.
        }
    }
}
