using System.Collections.Concurrent;
using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Egret.Config.Binding;

/// <summary>One key of the file, as a property of the model declares it.</summary>
internal sealed class ModelKey(PropertyInfo property)
{
    private static readonly ConcurrentDictionary<Type, OrderedDictionary<string, ModelKey>> Known = new();

    public PropertyInfo Property => property;

    public string Name { get; } = NameOf(property.Name);

    public Type Type { get; } = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    public string Description { get; } = property.GetCustomAttribute<DescriptionAttribute>()?.Description ?? "";

    public RangeAttribute? Range { get; } = property.GetCustomAttribute<RangeAttribute>();

    public string? Unit { get; } = property.GetCustomAttribute<UnitAttribute>()?.Name;

    public string? NoEffect { get; } = property.GetCustomAttribute<NoEffectAttribute>()?.Instead;

    public bool NeedsRestart { get; } = property.IsDefined(typeof(NeedsRestartAttribute));

    /// <summary>The sections of a camera that may also stand at the top of the file, for all cameras.</summary>
    public static IEnumerable<ModelKey> Inherited =>
        Of(typeof(CameraConfig)).Values.Where(key => IsSection(key.Type) && !Of(typeof(EgretConfig)).ContainsKey(key.Name));

    public static OrderedDictionary<string, ModelKey> Of(Type section) => Known.GetOrAdd(section, type => new(
        type.GetProperties().Where(each => each.CanWrite)
            .OrderBy(each => each.GetCustomAttribute<JsonPropertyOrderAttribute>()?.Order ?? 0)
            .Select(each => new ModelKey(each))
            .Select(key => KeyValuePair.Create(key.Name, key)),
        StringComparer.OrdinalIgnoreCase));

    public static string NameOf(string identifier) => JsonNamingPolicy.SnakeCaseLower.ConvertName(identifier);

    public static bool IsSection(Type type) =>
        type.IsClass && type.Assembly == typeof(ModelKey).Assembly && !type.IsDefined(typeof(JsonConverterAttribute));

    public static Type? ItemOf(Type type) => ArgumentsOf(type, typeof(IReadOnlyList<>))?[0];

    public static Type[]? EntryOf(Type type) => ArgumentsOf(type, typeof(IReadOnlyDictionary<,>));

    private static Type[]? ArgumentsOf(Type type, Type definition) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == definition ? type.GenericTypeArguments : null;
}
