using Egret.Config;
using Egret.Config.Yaml;

namespace Egret.Dialects;

/// <summary>imagehub.yaml: its keys are native, so only what imagehub takes for granted has to be written in.</summary>
internal static class ImagehubFile
{
    private static readonly string[] Keys = ["queuemax", "patience", "print_settings", "data_directory", "max_images_write"];

    public static bool Recognises(Mapping root) => root.Entries.Count == 1 && root.Has("hub") && root["hub"] switch
    {
        Mapping hub => hub.Entries.Keys.Intersect(Keys, StringComparer.OrdinalIgnoreCase).Any(),
        var other => other is null,
    };

    public static Mapping Translate(Mapping root, ConfigReadContext context)
    {
        var hub = (Mapping)(root["hub"] ??= new Mapping(root.Place));
        if (hub["listen"] is null && hub["subscribe"] is null)
        {
            hub["listen"] = Scalar.Of(hub.Place, 5555);
            context.Problems.Warn(
                hub.Place,
                "The hub takes port 5555 of the address in --listen, which is this machine alone unless you change it. " +
                "For every address, as in imagehub, add 'listen: tcp://*:5555' here.");
        }

        hub.Offer("data_directory", new Scalar(hub.Place, "imagehub_data"));
        hub.Offer("max_images_write", Scalar.Of(hub.Place, 5000));
        return root;
    }
}
