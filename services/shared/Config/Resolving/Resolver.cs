using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>
/// Turns a native file into the effective config. All checks run on nodes, which know their lines; binding comes last.
/// </summary>
internal static class Resolver
{
    public static ConfigResult Resolve(Mapping native, ConfigReadContext context)
    {
        var problems = context.Problems;
        var root = FillReferences(native, context);
        problems.DropWarningsAt(TurnedOffSections.PlacesIn(root));
        RootChecks.Check(root, problems);
        AccessChecks.Check(root, context);
        ModelChoice.Resolve(root, context);
        DoodsChecks.Check(root, context);
        HubChecks.Check(root, context);
        var go2rtc = new Go2RtcStreams(root.Take("go2rtc"), context);
        var inputs = new Inputs(go2rtc, context);
        var gstreamer = new GstreamerInputs(root.Take("gstreamer"), context);
        var labels = new Labels(root, problems);

        var globals = new Mapping(root.Place);
        foreach (var key in ModelKey.Inherited)
            globals[key.Name] = root.Take(key.Name);
        NotifierChecks.InheritEnabled(root, globals);
        var cameras = root.Section("cameras") ?? new(root.Place);
        if (!CameraLimits.Allow(cameras, globals.Weight(), problems))
            return new(null, problems.ToList());
        foreach (var (name, written) in cameras.Entries.ToList())
        {
            if ((written.IsNull ? new Mapping(written.Place) : written) is not Mapping own)
                continue;
            var camera = own.Over(globals);
            gstreamer.Move(camera);
            inputs.Resolve(camera);
            ResolveOutputs(camera.Section("watsor"), context);
            labels.Resolve(camera);
            CameraChecks.Check(name, camera, own, problems);
            cameras[name] = camera;
        }

        inputs.Resolve(globals, isCamera: false);
        labels.Resolve(globals, isCamera: false);
        labels.WarnOfIdle();
        go2rtc.WarnOfUnused();
        gstreamer.CheckDefaults();
        new NotifierChecks(root, context).Check();
        var rules = new NotificationRuleChecks(root, globals, problems);
        rules.ResolveNames();

        var binder = new ModelBinder(problems);
        var defaults = binder.Bind<CameraConfig>(globals);
        var config = binder.Bind<EgretConfig>(root);
        foreach (var (name, camera) in problems.HasErrors ? [] : config.Cameras.ToList())
            ZoneChecks.Check(camera, cameras.Section(name)!, problems);
        config = config with
        {
            Cameras = config.Cameras.ToDictionary(each => each.Key, each => Finish(each.Key, each.Value)),
            Defaults = Finish("", defaults),
        };
        if (!problems.HasErrors)
            rules.WarnOfIdle(config);
        return new(problems.HasErrors ? null : config, problems.ToList())
        {
            DefaultsUnlikeFrigate = FrigateDefaults.Differing(root),
        };
    }

    private static Mapping FillReferences(Mapping native, ConfigReadContext context)
    {
        var root = new Mapping(native.Place, native.Entries.Select(entry => (entry.Key, entry.Value)));
        var written = context.Section(root.Take("environment_vars"));
        var declared = written is null ? null : (Mapping)new References(context).Fill(written);
        foreach (var (name, value) in declared?.Entries ?? [])
        {
            if (!name.StartsWith("FRIGATE_", StringComparison.Ordinal))
            {
                context.Problems.Warn(
                    value.Place, "Only FRIGATE_ variables are taken from here. Set others in Egret's own environment.");
            }
        }

        return (Mapping)new References(context, declared).Fill(root);
    }

    private static void ResolveOutputs(Mapping? outputs, ConfigReadContext context)
    {
        if (outputs?["encoder"] is Scalar line)
        {
            outputs["encoder"] = new Sequence(
                line.Place, [.. FfmpegArguments.Split(line.Text).Select(word => line with { Text = word, Quoted = true })]);
        }

        if ((outputs?["folder"] ?? outputs?["encoder"] ?? outputs?["output"]) is { } cause
            && outputs!["folder"] is null or Scalar)
        {
            outputs["folder"] = new Scalar(cause.Place, context.PathOf(outputs.Text("folder") ?? ""), Quoted: true);
        }
    }

    private static CameraConfig Finish(string name, CameraConfig camera) => camera with
    {
        Name = name,
        Zones = camera.Zones.Where(zone => zone.Value.Enabled).ToDictionary(),
    };
}
