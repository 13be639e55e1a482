using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Egret.Os;

namespace Egret.Media.Gstreamer;

/// <summary>GStreamer's programs: how they are started, and what they say.</summary>
public static partial class GstreamerTools
{
    public const string Launch = "gst-launch-1.0";
    public const string Discoverer = "gst-discoverer-1.0";

    private static readonly ConcurrentDictionary<string, Lazy<bool>> Elements = new();

    /// <summary>With messages in English.</summary>
    public static ProcessStartInfo StartInfo(string program, IEnumerable<string> arguments) => new(program, arguments)
    {
        Environment = { ["LC_ALL"] = "C.UTF-8", ["LANGUAGE"] = "" },
    };

    /// <summary>The pipeline has standard output to itself, and one that crashes exits rather than wait for a debugger.</summary>
    public static ProcessStartInfo Launching(IEnumerable<string> pipeline) => StartInfo(Launch, ["-q", "-f", .. pipeline]);

    /// <summary>
    /// Whether an element is installed. It is asked once, and can take seconds while GStreamer lists its plugins.
    /// </summary>
    public static bool Has(string element) => Elements.GetOrAdd(element, name => new(() => Inspect(name))).Value;

    /// <summary>The first error among the lines that a program printed, without the element's path.</summary>
    public static string? FirstError(IEnumerable<string> lines) =>
        lines.Select(line => Error().Match(line)).FirstOrDefault(error => error.Success)?.Groups[1].Value.TrimEnd('.');

    private static bool Inspect(string element)
    {
        try
        {
            using var inspect = new ChildProgram(new("gst-inspect-1.0", ["--exists", element]), killsTree: true);
            return inspect.WaitForExit(TimeSpan.FromMinutes(1)) == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }

    [GeneratedRegex(@"^(?:ERROR: (?:from element \S+: )?|WARNING: erroneous pipeline: )(.+)")]
    private static partial Regex Error();
}
