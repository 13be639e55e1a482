using Egret.Config;
using Egret.Platform;

namespace Egret.Host.Serving;

internal static class StarterConfig
{
    private const string Text = """
        # Add a camera in Egret's pages, or as a line below 'cameras:', such as "  front_door: rtsp://192.168.1.10/main".
        # An edit of this file applies within seconds.
        cameras:

        """;

    /// <summary>Writes a config with no cameras, unless there is one already.</summary>
    public static void Ensure(string path)
    {
        if (Path.Exists(ConfigFile.Locate(path)))
            return;
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            File.WriteAllText(path, Text);
            // It is about to hold the cameras' passwords.
            if (!OperatingSystem.IsWindows())
                File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
            Console.Error.WriteLine($"There was no config, so {Path.GetFullPath(path)} was made. Add a camera in the pages.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UserErrorException(
                $"{path} cannot be made: {error.Message.TrimEnd('.')}. Let the user {Environment.UserName} write to its folder.");
        }
    }
}
