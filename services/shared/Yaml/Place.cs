namespace Egret.Config.Yaml;

/// <summary>
/// Where a value was written. It stays with the value through merges and translations, so messages name the original.
/// </summary>
public sealed class Place(string file, int line = 0, Place? parent = null, string? name = null)
{
    public string File => file;

    public int Line => line;

    public string Key => (parent?.Key ?? "", name) switch
    {
        (var above, null) => above,
        (var above, _) when above == "" || name.StartsWith('[') => above + ProblemList.Sanitize(name),
        (var above, _) => $"{above}.{ProblemList.Sanitize(name)}",
    };

    public Place Child(string key, long atLine) => new(file, (int)atLine, this, key);
}
