using Egret.Platform;

namespace Egret.Host.Serving;

internal static class DataLock
{
    private const UnixFileMode OwnerAndGroup = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
        | UnixFileMode.GroupRead | UnixFileMode.GroupExecute;

    /// <summary>Shows that the folder can be written, and keeps a second recorder out of it until disposed.</summary>
    public static IDisposable Take(DataFolder data)
    {
        const int WouldBlock = 11;
        try
        {
            // The machine's other users have no claim to the footage. A folder that exists keeps its permissions.
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(data.Root)
                : Directory.CreateDirectory(data.Root, OwnerAndGroup);
            return File.OpenHandle(data.PathOf("egret.lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when (error.HResult == WouldBlock)
        {
            throw new UserErrorException($"Another Egret is using {data.Root}. Stop it, or choose another folder with --data.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UserErrorException(
                $"The data folder {data.Root} cannot be written: {error.Message.TrimEnd('.')}. " +
                $"Let the user {Environment.UserName} write to it, or choose another with --data.");
        }
    }
}
