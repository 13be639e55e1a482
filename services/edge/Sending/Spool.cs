using System.Globalization;

namespace Egret.Edge.Sending;

/// <summary>
/// Messages on disk, a file each, within a limit. When it is full, the oldest of those that are worth least make
/// room, and never for one that is worth less. Its owner lets one thread in at a time.
/// </summary>
internal sealed class Spool : IDisposable
{
    private const int BlockBytes = 4096;

    private readonly string folder;
    private readonly long mostBytes;
    private readonly Log log;
    private readonly FaultLogger diskFault, roomFault;
    private readonly FileStream? owner;

    // By worth, the size on disk under each message's number.
    private readonly SortedDictionary<long, long>[] sizes = [[], [], [], []];
    private readonly long[] bytes = new long[4];
    private long lost;

    /// <exception cref="EdgeException">The folder cannot be used.</exception>
    public Spool(string folder, long mostBytes, Log log)
    {
        (this.folder, this.mostBytes, this.log) = (folder, mostBytes, log);
        (diskFault, roomFault) = (new(log, folder), new(log, "node.spool_mb"));
        if (mostBytes == 0)
            return;
        try
        {
            Directory.CreateDirectory(folder);
            owner = new(Path.Combine(folder, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            foreach (var file in new DirectoryInfo(folder).EnumerateFiles("*.msg"))
            {
                if (file.Name.Split('.') is [{ Length: 16 } digits, [>= '1' and <= '3' and var worth], _]
                    && long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number))
                {
                    Note((MessagePriority)(worth - '0'), number, OnDisk(file.Length));
                    LastNumber = Math.Max(LastNumber, number);
                }
            }
        }
        catch (Exception error) when (IsDiskFault(error))
        {
            throw new EdgeException($"{folder} cannot be the spool: {error.Message} Each node needs a --data folder of its own.");
        }

        if (Count > 0)
            log.Info($"{Count} messages from before are waiting in {folder}.");
    }

    /// <summary>The highest number that was there at the start.</summary>
    public long LastNumber { get; }

    public int Count => sizes.Sum(each => each.Count);

    public bool TryAdd(Message message)
    {
        var size = OnDisk(SpoolFile.LengthOf(message));
        if (bytes.Skip((int)message.Priority + 1).Sum() + size > mostBytes)
            return false;
        while (bytes.Sum() + size > mostBytes)
        {
            var least = Array.FindIndex(sizes, each => each.Count > 0);
            Remove((MessagePriority)least, sizes[least].Keys.First());
            CountLoss();
        }

        var path = PathOf(message.Priority, message.Number);
        try
        {
            SpoolFile.Write(path, message, sync: message.Priority == MessagePriority.Event);
            Note(message.Priority, message.Number, size);
            diskFault.Clear();
            return true;
        }
        catch (Exception error) when (IsDiskFault(error))
        {
            diskFault.Report($"{error.Message} Messages wait in memory.");
            Delete(path);
            return false;
        }
    }

    /// <summary>The oldest sound message with a number below this. Damaged ones, as a power cut leaves, are dropped.</summary>
    public Message? Oldest(long before)
    {
        while (Count > 0)
        {
            var (number, priority) = sizes.Index().Where(each => each.Item.Count > 0)
                .Min(each => (each.Item.Keys.First(), (MessagePriority)each.Index));
            if (number >= before)
                return null;
            if (Read(priority, number) is { } message)
                return message;
            log.Warn($"{PathOf(priority, number)} is damaged, and is dropped.");
            Remove(priority, number);
        }

        return null;
    }

    public void Remove(Message message)
    {
        Remove(message.Priority, message.Number);
        if (lost == 0 || Count > 0)
            return;
        log.Warn($"{lost} messages were dropped for want of room.");
        lost = 0;
        roomFault.Clear();
    }

    public void CountLoss()
    {
        lost++;
        roomFault.Report("There is no more room. The oldest go: continuous frames first, then events' pictures, then events.");
    }

    public void Dispose() => owner?.Dispose();

    private static bool IsDiskFault(Exception error) => error is IOException or UnauthorizedAccessException;

    private static long OnDisk(long length) => (length + BlockBytes - 1) / BlockBytes * BlockBytes;

    private string PathOf(MessagePriority priority, long number) => Path.Combine(folder, $"{number:d16}.{(int)priority}.msg");

    private void Note(MessagePriority priority, long number, long size)
    {
        sizes[(int)priority].Add(number, size);
        bytes[(int)priority] += size;
    }

    private Message? Read(MessagePriority priority, long number)
    {
        try
        {
            return SpoolFile.Read(PathOf(priority, number)) is var (header, payload)
                ? new(header, payload, priority) { Number = number }
                : null;
        }
        catch (Exception error) when (IsDiskFault(error))
        {
            return null;
        }
    }

    private void Remove(MessagePriority priority, long number)
    {
        if (!sizes[(int)priority].TryGetValue(number, out var size))
            return;
        sizes[(int)priority].Remove(number);
        bytes[(int)priority] -= size;
        Delete(PathOf(priority, number));
    }

    private void Delete(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception error) when (IsDiskFault(error))
        {
            diskFault.Report(error.Message);
        }
    }
}
