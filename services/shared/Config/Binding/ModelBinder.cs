using System.Collections;
using System.ComponentModel.DataAnnotations;
using Egret.Config.Yaml;

namespace Egret.Config.Binding;

/// <summary>Fills the model's records from nodes. A value that does not fit is reported, and leaves the default.</summary>
internal sealed class ModelBinder(ProblemList problems)
{
    public T Bind<T>(Node node)
        where T : class, new() => Bind(node, typeof(T), null) as T ?? new();

    private object? Bind(Node node, Type type, RangeAttribute? range)
    {
        if (type == typeof(Polygon))
            return PolygonReader.Read(node, problems);
        if (type == typeof(IReadOnlyList<Polygon>))
            return PolygonReader.ReadMasks(node, this, problems);
        if (ModelKey.ItemOf(type) is { } item)
            return BindList(node, item, range);
        if (ModelKey.EntryOf(type) is [var key, var value])
        {
            return node is Mapping entries
                ? BindDictionary(entries, key, value, range)
                : Refuse(node, "names, each with a colon");
        }

        if (ModelKey.IsSection(type))
        {
            return node is Mapping section ? BindSection(section, type)
                : node.IsNull ? Activator.CreateInstance(type)
                : Refuse(node, $"a section with keys such as '{ModelKey.Of(type).Keys.First(name => name != "name")}:'");
        }

        var (read, expected) = ScalarReader.Read(node as Scalar, type, range);
        return read ?? Refuse(node, expected);
    }

    private object BindSection(Mapping section, Type type)
    {
        var keys = ModelKey.Of(type);
        var record = Activator.CreateInstance(type)!;
        foreach (var (name, node) in section.Entries)
        {
            if (!keys.TryGetValue(name, out var key))
            {
                UnknownKey.Report(type, name, node, problems);
            }
            else if (!node.IsNull && Bind(node, key.Type, key.Range) is { } value)
            {
                key.Property.SetValue(record, value);
                if (key.NoEffect is { } instead && value is not false)
                    problems.Warn(node.Place, instead);
            }
        }

        return record;
    }

    private IList BindList(Node node, Type item, RangeAttribute? range)
    {
        var list = (IList)Activator.CreateInstance(typeof(List<>).MakeGenericType(item))!;
        foreach (var each in node.AsList().Where(each => !each.IsNull && each is not Scalar { Text: "" }))
        {
            if (Bind(each, item, range) is { } value)
                list.Add(value);
        }

        return list;
    }

    private IDictionary BindDictionary(Mapping entries, Type keyType, Type valueType, RangeAttribute? range)
    {
        var dictionary = (IDictionary)Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(keyType, valueType))!;
        foreach (var (name, node) in entries.Entries)
        {
            if (Bind(new Scalar(node.Place, name), keyType, null) is { } key && Bind(node, valueType, range) is { } value)
                dictionary[key] = value;
        }

        return dictionary;
    }

    private object? Refuse(Node node, string expected)
    {
        var found = node switch
        {
            { IsNull: true } => "nothing",
            Scalar { IsSecret: true } => "something else in the variable or secret",
            Scalar scalar => ProblemList.Quote(scalar.Text),
            Sequence => "a list",
            _ => "a section",
        };
        problems.Error(node.Place, $"Expected {expected}, but found {found}.");
        return null;
    }
}
