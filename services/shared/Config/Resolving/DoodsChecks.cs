using System.Text.RegularExpressions;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>The rules for the <c>doods</c> section that its types cannot state.</summary>
internal static partial class DoodsChecks
{
    private const int MostDetectors = 32;
    private const int MostStreams = 64;

    private static readonly string[] Schemes = ["http", "https", "rtsp", "rtsps", "rtmp", "ftp", "file"];

    public static void Check(Mapping root, ConfigReadContext context)
    {
        if (root.Section("doods") is not { } doods)
            return;
        var problems = context.Problems;
        if (root.Section("cameras")?.Entries.Count > 0 && doods.Flag("server.enabled") != false
            && doods.Find("server.auth_key") is null or Scalar { Text: "" })
        {
            problems.Warn(doods.Place, "Beside cameras, the DOODS API refuses every request until doods.server.auth_key is set.");
        }

        if (doods["log"] is Scalar log && log.Text.ToLowerInvariant() is not ("none" or "detections" or "all"))
            problems.Warn(log.Place, "This is not none, detections or all, so no detections are logged.");
        foreach (var colour in from section in (string[])["boxes", "regions", "globals"]
                               from key in (string[])["box_color", "font_color"]
                               select doods.Find($"{section}.{key}"))
        {
            if (colour is Scalar { Text: not "" } text && !Colour().IsMatch(text.Text))
                problems.Warn(colour.Place, "This is not a colour such as \"#00ff00\", so green is used.");
        }

        AccessChecks.CheckNetworks(doods.Words("fetch.networks"), problems);

        foreach (var scheme in doods.Words("fetch.schemes").Where(each => !Schemes.Contains(each.Text.ToLowerInvariant())))
            problems.Error(scheme.Place, $"Expected one of {string.Join(", ", Schemes)}.");
        CheckDetectors(Items(doods["detectors"], MostDetectors, problems), context);
        foreach (var request in Items(doods.Find("mqtt.requests"), MostStreams, problems).Where(each => each["data"] is null))
            problems.Warn(request.Place, "This request has no stream's URL in data, so nothing is published for it.");
    }

    private static List<Mapping> Items(Node? list, int most, ProblemList problems)
    {
        if (list?.AsList().Count > most)
            problems.Error(list.Place, $"There may be {most} of these at most.");
        return [.. (list?.AsList() ?? []).Take(most).OfType<Mapping>()];
    }

    private static void CheckDetectors(List<Mapping> detectors, ConfigReadContext context)
    {
        HashSet<string> names = [];
        foreach (var detector in detectors)
        {
            if (!names.Add(detector.Text("name") ?? "default"))
                context.Problems.Warn(detector.Place, "An earlier detector has this name, and this one replaces it.");

            // DOODS2 starts from its working folder, which is usually the config's.
            foreach (var key in (string[])["model_file", "label_file"])
            {
                if (detector[key] is Scalar { Text: not "" } file && !file.Text.Contains('\0')
                    && context.Consult(context.PathOf(file.Text)))
                {
                    detector[key] = file with { Text = context.PathOf(file.Text) };
                }
            }

            var type = detector.Text("type");
            if (detector["model_file"] is not Scalar { Text: not "" } model || !ModelFiles.GivesWay(model.Text, type))
                continue;
            var cause = ModelFiles.FormatOf(model.Text, type) == ModelFormat.Tflite
                ? "There is no such file"
                : "Egret cannot run this kind of model";
            context.Problems.Warn(
                model.Place,
                $"{cause}, so the default model answers under this name. {ModelFiles.ExportAdvice(model.Text, type)}");
        }
    }

    [GeneratedRegex("^#?[0-9a-fA-F]{6}$")]
    public static partial Regex Colour();
}
