using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>Finds what stands in sections with <c>enabled: false</c>. It has no effect, so it is not worth a warning.</summary>
internal static class TurnedOffSections
{
    public static IEnumerable<Place> PlacesIn(Mapping root)
    {
        HashSet<Place> off = [], on = [];
        void Walk(Node node, string? key, bool isOff, string? globalPath)
        {
            var section = node as Mapping;
            var turnsOff = section?.Flag("enabled") == false && !SomeCameraTurnsOn(globalPath);
            (isOff || turnsOff ? off : on).Add(node.Place);
            foreach (var item in (node as Sequence)?.Items ?? [])
                Walk(item, null, isOff, null);
            foreach (var (name, value) in section?.Entries ?? [])
            {
                var path = globalPath is null || name == "cameras" ? null : globalPath is "" ? name : $"{globalPath}.{name}";
                Walk(value, name, isOff || (turnsOff && !StillCounts(key, name)), path);
            }
        }

        bool SomeCameraTurnsOn(string? globalPath) =>
            globalPath is not null && root.SectionsOf("cameras").Any(camera => camera.Flag($"{globalPath}.enabled") == true);

        Walk(root, null, isOff: false, globalPath: "");

        // What an anchor shares with a section that is on has an effect there.
        return off.Except(on);
    }

    // A warning at the key enabled says what else turning it off does. Channels and rules send faults while alerts are off.
    private static bool StillCounts(string? section, string key) =>
        key == "enabled" || (section == "notifications" && key is "channels" or "rules");
}
