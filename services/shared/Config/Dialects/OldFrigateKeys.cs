using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Config.Dialects;

/// <summary>Rewrites the keys that Frigate has renamed since 0.9. Where a file has both forms, the newer wins.</summary>
internal static class OldFrigateKeys
{
    public static void Upgrade(Mapping root, ConfigReadContext context)
    {
        // A camera's old keys inherit from the old global ones: its days may go with the global mode.
        var globalMode = root.Find("record.retain.mode");
        var globalDays = root.Find("record.retain.days") ?? root.Find("record.retain_days");
        foreach (var level in root.SectionsOf("cameras").Prepend(root))
        {
            if (level.Section("record") is { } record)
            {
                UpgradeRetain(record, globalDays, globalMode, context);
                if (context.Section(record.Take("events")) is { } events)
                    UpgradeEvents(level, events, context);
            }

            UpgradeRecordArguments(level);
            UpgradeRoles(level, context.Problems);
            if (level.Find("detect.stationary") is Mapping stationary && stationary.Number("interval") == 0)
            {
                context.Problems.Warn(
                    stationary.Take("interval")!.Place, "Egret looks at a stationary object now and then, not never.");
            }
        }
    }

    private static void UpgradeRetain(Mapping record, Node? globalDays, Node? globalMode, ConfigReadContext context)
    {
        var retain = context.Section(record.Take("retain"));
        var oldest = record.Take("retain_days");
        if (retain is null && oldest is null)
            return;
        if (retain is not null)
            UnknownKey.Refuse(retain, ["days", "mode"], context.Problems);
        var written = retain?["mode"] ?? globalMode;
        var (mode, expected) = written is null
            ? (RetainMode.All, "")
            : ScalarReader.Read(written as Scalar, typeof(RetainMode), null);
        if (mode is null)
            context.Problems.Error(written!.Place, $"Expected {expected}.");
        if (mode is RetainMode.ActiveObjects)
        {
            context.Problems.Warn(
                written!.Place, "Egret keeps all footage with motion for these days, with or without an object.");
        }

        var days = retain?["days"] ?? oldest ?? globalDays;
        record.Offer("continuous.days", mode is RetainMode.All ? days : Scalar.Of((written ?? record).Place, 0));
        record.Offer("motion.days", days);
    }

    private static void UpgradeEvents(Mapping level, Mapping events, ConfigReadContext context)
    {
        var problems = context.Problems;
        UnknownKey.Refuse(
            events, ["pre_capture", "post_capture", "retain", "required_zones", "objects", "max_seconds"], problems);
        var retain = context.Section(events["retain"]) ?? new(events.Place);
        UnknownKey.Refuse(retain, ["default", "mode", "objects"], problems);
        var days = retain["default"];
        if (context.Section(retain["objects"]) is { Entries.Count: > 0 } byLabel)
        {
            problems.Warn(
                byLabel.Place,
                "Egret keeps footage by alert or detection, not by label. All of it is kept for the longest of these.");
            // What is no number counts as longest, so that binding reports it.
            days = byLabel.Entries.Values.Append(days ?? Scalar.Of(byLabel.Place, 10))
                .MaxBy(each => (each as Scalar)?.AsNumber() ?? double.MaxValue);
        }

        foreach (var kind in (string[])["alerts", "detections"])
        {
            level.Offer($"record.{kind}.pre_capture", events["pre_capture"]);
            level.Offer($"record.{kind}.post_capture", events["post_capture"]);
            level.Offer($"record.{kind}.retain.days", days);
            level.Offer($"record.{kind}.retain.mode", retain["mode"]);
        }

        level.Offer("review.alerts.required_zones", events["required_zones"]);
        if (events["objects"] is { } objects)
        {
            problems.Warn(
                objects.Place, "Egret keeps the footage of every alert and detection. Choose their labels under review.");
        }

        if (events["max_seconds"] is { } longest)
            problems.Warn(longest.Place, "Egret keeps an event's footage whole, however long it lasts.");
    }

    // All that the recording presets can mean to Egret is whether sound is kept.
    private static void UpgradeRecordArguments(Mapping level)
    {
        if (level.Find("ffmpeg.output_args") is not Mapping outputs || outputs["record"] is not { } arguments)
            return;
        var words = outputs.Words("record").SelectMany(word => word.Text.Split(' ')).ToList();
        var silent = words.Contains("-an") || words is ["preset-record-generic" or "preset-record-jpeg" or "preset-record-mjpeg"];
        level.Offer("record.audio", Scalar.Of(arguments.Place, !silent));
        if (silent
            ? words.Count == 1
            : words is ["preset-record-generic-audio-aac" or "preset-record-generic-audio-copy" or "preset-record-ubiquiti"])
        {
            outputs.Take("record");
        }

        if (outputs.Entries.Count == 0)
            level.Section("ffmpeg")!.Take("output_args");
    }

    private static void UpgradeRoles(Mapping level, ProblemList problems)
    {
        foreach (var input in level.Find("ffmpeg.inputs")?.AsList().OfType<Mapping>() ?? [])
        {
            var retired = input.Words("roles").Where(role => role.Text.ToLowerInvariant() is "rtmp" or "restream").ToHashSet();
            foreach (var role in retired)
                problems.Warn(role.Place, NoEffectWarnings.NoRestreamRole);
            if (retired.Count > 0 && input["roles"] is { } roles)
            {
                input["roles"] = new Sequence(
                    roles.Place, [.. roles.AsList().Where(role => role is not Scalar word || !retired.Contains(word))]);
            }
        }
    }
}
