using System.Net;
using System.Text.RegularExpressions;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>The rules for the hub's keys that their types cannot state.</summary>
internal static partial class HubChecks
{
    private const int MostListeners = 16;
    private const int MostPublishers = 1000;

    public static void Check(Mapping root, ConfigReadContext context)
    {
        if (root.Section("hub") is not { } hub)
        {
            foreach (var path in root.SectionsOf("cameras").SelectMany(PathsOf).Where(IsView))
                context.Problems.Error(path.Place, "A hub:// input needs the hub. Add a 'hub:' section with 'listen:'.");
            return;
        }

        void Expect(string key, int most, Func<string, bool> fits, string expected)
        {
            foreach (var word in hub.Words(key).Where(word => !fits(word.Text.Trim())))
                context.Problems.Error(word.Place, $"Expected {expected}.");
            if (hub.Words(key).Count() > most)
                context.Problems.Error(hub.Find(key)!.Place, $"There may be {most} at most.");
        }

        Expect(
            "listen",
            MostListeners,
            text => HubConfig.EndPointOf(text, IPAddress.Loopback) is not null,
            "an address of this machine such as tcp://127.0.0.1:5555, tcp://*:5555 for all of them, or a port");
        Expect("subscribe", MostPublishers, IsPublisher, "an address such as tcp://barn:5567");
        foreach (var key in (string[])["curve.secret_key", "curve.publisher_key"])
        {
            if (hub.Find(key) is Scalar text && !Z85Key().IsMatch(text.Text) && !context.Environment.RunsElsewhere)
                context.Problems.Error(text.Place, "Expected the 40 characters of a key, in quotes. 'egret hub keys' makes one.");
        }

        if (hub["listen"] is null && hub["subscribe"] is null)
            context.Problems.Warn(hub.Place, "Nothing can reach the hub. Add 'listen: tcp://*:5555', or 'subscribe:'.");
        if (hub["data_directory"] is Scalar folder)
            hub["data_directory"] = folder with { Text = context.PathOf(WithHome(folder.Text, context)), Quoted = true };
    }

    public static bool IsView(Scalar path) => path.Text.Trim().StartsWith(HubCameras.Scheme, StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<Scalar> PathsOf(Mapping camera) =>
        camera.Find("ffmpeg.inputs")?.AsList().OfType<Mapping>().Select(input => input["path"]).OfType<Scalar>() ?? [];

    private static bool IsPublisher(string text) => Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url is { Scheme: "tcp", Port: > 0, Host.Length: > 0, UserInfo: "", PathAndQuery: "/" };

    private static string WithHome(string path, ConfigReadContext context) =>
        path.StartsWith("~/", StringComparison.Ordinal) && context.Environment.Variable("HOME") is { } home
            ? home + path[1..]
            : path;

    [GeneratedRegex(@"\A[0-9a-zA-Z.:+=^!/*?&<>()\[\]{}@%$#-]{40}\z")]
    private static partial Regex Z85Key();
}
