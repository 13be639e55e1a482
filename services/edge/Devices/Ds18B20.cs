using System.Globalization;

namespace Egret.Edge.Devices;

/// <summary>Reads a DS18B20 through the kernel's 1-Wire driver.</summary>
internal static class Ds18B20
{
    private const string Family = "28-";
    private const int Tries = 3;

    // What its register holds from power-on until it has measured.
    private const int PowerOnMillidegrees = 85_000;

    /// <param name="id">Null: the first on the bus.</param>
    /// <exception cref="EdgeException">It is not there, or its readings are damaged.</exception>
    public static double ReadCelsius(string devicesFolder, string? id)
    {
        try
        {
            var found = Directory.Exists(devicesFolder)
                ? Directory.GetDirectories(devicesFolder, $"{Family}*").Order().ToList()
                : [];
            var device = found.Find(path => id is null || path.EndsWith(id, StringComparison.OrdinalIgnoreCase))
                ?? throw new EdgeException(found.Count == 0
                    ? $"There is no DS18B20 in {devicesFolder}. Check the wiring, and that config.txt has dtoverlay=w1-gpio."
                    : $"No DS18B20 has this id. There are: {string.Join(", ", found.Select(Path.GetFileName))}.");
            for (var tries = 0; tries < Tries; tries++)
            {
                if (Parse(File.ReadAllLines(Path.Combine(device, "w1_slave"))) is { } celsius)
                    return celsius;
            }

            throw new EdgeException(
                $"The readings of {Path.GetFileName(device)} are damaged. Check the wiring and the pull-up resistor.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new EdgeException(error.Message);
        }
    }

    // Two lines of the same nine bytes, which end in "crc=57 YES" and "t=23125". All noughts pass the check too.
    private static double? Parse(string[] lines) =>
        lines is [var first, var second, ..]
        && first.EndsWith("YES", StringComparison.Ordinal)
        && !first.StartsWith("00 00 00 00 00 00 00 00", StringComparison.Ordinal)
        && int.TryParse(second.Split("t=")[^1], CultureInfo.InvariantCulture, out var millidegrees)
        && !(millidegrees == PowerOnMillidegrees && first.Split(' ').ElementAtOrDefault(6) == "0c")
            ? millidegrees / 1000.0
            : null;
}
