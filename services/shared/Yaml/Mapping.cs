namespace Egret.Config.Yaml;

/// <summary>Keys in the order written. They keep their letter case, and match in any.</summary>
public sealed record Mapping : Node
{
    public Mapping(Place place, params IEnumerable<(string Key, Node Value)> entries)
        : base(place)
    {
        foreach (var (key, value) in entries)
            Entries[key] = value;
    }

    public OrderedDictionary<string, Node> Entries { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Null when the key is absent or blank. Setting null removes it.</summary>
    public Node? this[string key]
    {
        get => Entries.GetValueOrDefault(key) is { IsNull: false } value ? value : null;
        set
        {
            if (value is null)
                Entries.Remove(key);
            else
                Entries[key] = value;
        }
    }

    public bool Has(string key) => Entries.ContainsKey(key);

    public Mapping? Section(string key) => this[key] as Mapping;

    public string? Text(string key) => (this[key] as Scalar)?.Text;

    /// <summary>The values under a key that are sections themselves, such as the cameras.</summary>
    public IEnumerable<Mapping> SectionsOf(string key) => Section(key)?.Entries.Values.OfType<Mapping>() ?? [];

    public double? Number(string path) => (Find(path) as Scalar)?.AsNumber();

    public bool? Flag(string path) => (Find(path) as Scalar)?.AsBool();

    /// <summary>The single values in the list at a dotted path.</summary>
    public IEnumerable<Scalar> Words(string path) => Find(path)?.AsList().OfType<Scalar>().Where(word => !word.IsNull) ?? [];

    /// <summary>The value at a dotted path.</summary>
    public Node? Find(string path) => path.Split('.').Aggregate((Node?)this, (node, key) => (node as Mapping)?[key]);

    /// <summary>Removes a key and returns its value.</summary>
    public Node? Take(string key)
    {
        var value = this[key];
        Entries.Remove(key);
        return value;
    }

    /// <summary>Puts a value at a dotted path, unless the file has one there.</summary>
    public void Offer(string path, Node? value)
    {
        if (value is null)
            return;
        if (path.Split('.', 2) is [var first, var rest])
            ((this[first] ??= new Mapping(value.Place)) as Mapping)?.Offer(rest, value);
        else
            this[path] ??= value;
    }

    /// <summary>
    /// A copy of <paramref name="defaults"/> with these values over it, section by section. Lists are replaced whole.
    /// </summary>
    public Mapping Over(Mapping defaults)
    {
        var merged = new Mapping(Place, defaults.Entries.Select(entry => (entry.Key, entry.Value.Copy())));
        foreach (var (key, value) in Entries)
        {
            if (!value.IsNull || !merged.Has(key))
                merged[key] = value is Mapping section && merged[key] is Mapping under ? section.Over(under) : value.Copy();
        }

        return merged;
    }
}
