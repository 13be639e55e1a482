using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>
/// Turns a native file into the effective config. All checks run on nodes, which know their lines; binding comes last.
/// </summary>
internal static class Resolver
{
    public static ConfigResult Resolve(Mapping native, Reading reading)
    {
        var problems = reading.Problems;
        var root = FillReferences(native, reading);
        problems.DropWarningsAt(TurnedOffSections.PlacesIn(root));
        RootChecks.Check(root, problems);
        AccessChecks.Check(root, reading);
        ModelChoice.Resolve(root, reading);
        DoodsChecks.Check(root, reading);
        HubChecks.Check(root, reading);
        var go2rtc = new Go2RtcStreams(root.Take("go2rtc"), reading);
        var inputs = new Inputs(go2rtc, reading);
        var gstreamer = new GstreamerInputs(root.Take("gstreamer"), reading);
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
            ResolveOutputs(camera.Section("watsor"), reading);
            labels.Resolve(camera);
            CameraChecks.Check(name, camera, own, problems);
            cameras[name] = camera;
        }

        inputs.Resolve(globals, isCamera: false);
        labels.Resolve(globals, isCamera: false);
        labels.WarnOfIdle();
        go2rtc.WarnOfUnused();
        gstreamer.CheckDefaults();
        new NotifierChecks(root, reading).Check();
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

    private static Mapping FillReferences(Mapping native, Reading reading)
    {
        var root = new Mapping(native.Place, native.Entries.Select(entry => (entry.Key, entry.Value)));
        var written = reading.Section(root.Take("environment_vars"));
        var declared = written is null ? null : (Mapping)new References(reading).Fill(written);
        foreach (var (name, value) in declared?.Entries ?? [])
        {
            if (!name.StartsWith("FRIGATE_", StringComparison.Ordinal))
            {
                reading.Problems.Warn(
                    value.Place, "Only FRIGATE_ variables are taken from here. Set others in Egret's own environment.");
            }
        }

        return (Mapping)new References(reading, declared).Fill(root);
    }

    private static void ResolveOutputs(Mapping? outputs, Reading reading)
    {
        if (outputs?["encoder"] is Scalar line)
        {
            outputs["encoder"] = new Sequence(
                line.Place, [.. FfmpegArguments.Split(line.Text).Select(word => line with { Text = word, Quoted = true })]);
        }

        if ((outputs?["folder"] ?? outputs?["encoder"] ?? outputs?["output"]) is { } cause
            && outputs!["folder"] is null or Scalar)
        {
            outputs["folder"] = new Scalar(cause.Place, reading.PathOf(outputs.Text("folder") ?? ""), Quoted: true);
        }
    }

    private static CameraConfig Finish(string name, CameraConfig camera) => camera with
    {
        Name = name,
        Zones = camera.Zones.Where(zone => zone.Value.Enabled).ToDictionary(),
    };
}
