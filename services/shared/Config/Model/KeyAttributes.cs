namespace Egret.Config;

/// <summary>What a number counts, for the schema.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class UnitAttribute(string name) : Attribute
{
    public string Name => name;
}

/// <summary>The key is read at start only, so a live change to it is announced as waiting.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NeedsRestartAttribute : Attribute;

/// <summary>The key is checked and kept, but no service acts on it. Writing it gives this warning.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NoEffectAttribute(string instead) : Attribute
{
    public string Instead => instead;
}
