using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>Falls back on the default model when the file names one that Egret cannot run.</summary>
internal static class ModelChoice
{
    public static void Resolve(Mapping root, ConfigReadContext context)
    {
        // With one of these and no model of the user's own, Frigate runs an SSD model from its image.
        var impliesSsd = root.SectionsOf("detectors")
            .Any(device => device.Text("type")?.ToLowerInvariant() is not ("onnx" or "cuda" or "remote"));
        DeviceChoice.Resolve(root, context.Problems);
        if (root.Section("model") is { } model)
            Resolve(model, impliesSsd, context);
        DeviceChoice.WarnOfIdleCorals(root, context.Problems);
    }

    private static void Resolve(Mapping model, bool impliesSsd, ConfigReadContext context)
    {
        context.Locate(model, "path", "labelmap_path");
        var path = model.Text("path");
        var tflite = path is not null && ModelFiles.FormatOf(path) == ModelFormat.Tflite;
        if (tflite)
            context.Consult(path!);
        var namesOther = path is null
            ? impliesSsd && model["labelmap_path"] is not null
            : ModelFiles.GivesWay(path) && !Directory.Exists(path);
        if (namesOther)
        {
            context.Problems.Warn((model["path"] ?? model["labelmap_path"])!.Place, path is null
                ? "These are the labels of Frigate's own model. Egret uses its default model and labels."
                : $"{(tflite ? "There is no such file" : "Egret cannot run this kind of file")}, so it uses its default model "
                    + $"and labels. {ModelFiles.ExportAdvice(path)}");
            model.Take("path");
            model.Take("labelmap_path");
        }

        WarnIfMissing(model, context);
        var forSsd = path is null ? impliesSsd : tflite && namesOther;
        if (model.Section("labelmap") is { } labels && (forSsd || namesOther))
            model["labelmap"] = forSsd ? Renumber(labels, context.Problems) : Drop(labels, context.Problems);
        CheckTraits(model, namesOther, context.Problems);
    }

    // The keys stay, since the detector may run on another machine, and takes the files up once they are there.
    private static void WarnIfMissing(Mapping model, ConfigReadContext context)
    {
        bool IsMissing(Scalar file) =>
            !context.Environment.RunsElsewhere && !Directory.Exists(file.Text) && !context.Consult(file.Text);
        if (model["path"] is Scalar path && IsMissing(path))
            context.Problems.Warn(path.Place, "This machine has no such file. Without it, Egret uses its default model.");
        else if (model["labelmap_path"] is Scalar labels && IsMissing(labels))
            context.Problems.Warn(labels.Place, "This machine has no such file. Without it, Egret uses the default labels.");
    }

    private static void CheckTraits(Mapping model, bool alreadyWarned, ProblemList problems)
    {
        foreach (var key in ModelKey.Of(typeof(ModelTraits)).Values)
        {
            if (model[key.Name] is not { } written)
                continue;
            if (model["path"] is null)
            {
                model.Take(key.Name);
                if (!alreadyWarned)
                    problems.Warn(written.Place, "This describes the file in model.path. The default model needs none of it.");
            }
            else if (key.Type.IsEnum && ScalarReader.Read(written as Scalar, key.Type, null) is (null, var expected))
            {
                // Frigate has more of them than Egret, and the graph mostly tells anyway.
                model.Take(key.Name);
                problems.Warn(written.Place, $"This is not {expected}, so Egret goes by the model's graph.");
            }
        }
    }

    private static Mapping Renumber(Mapping labels, ProblemList problems)
    {
        var renumbered = new Mapping(labels.Place);
        foreach (var (key, label) in labels.Entries)
        {
            if (!int.TryParse(key, out var number))
                renumbered[key] = label;
            else if (CocoLabels.FromSsd(number) is { } own)
                renumbered[$"{own}"] = label;
            else
                problems.Warn(label.Place, "The default model has no such class, so nothing gets this label.");
        }

        return renumbered;
    }

    private static Mapping Drop(Mapping labels, ProblemList problems)
    {
        problems.Warn(labels.Place, "These class numbers are another model's. The default model keeps its own labels.");
        return new(labels.Place);
    }
}
