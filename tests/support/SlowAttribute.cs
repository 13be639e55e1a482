using Xunit;
using Xunit.v3;

namespace Egret.Testing;

/// <summary>
/// Marks tests that need a real-time camera, a browser or an outside server. <c>tools/test --quick</c> leaves them out.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly | AttributeTargets.Class | AttributeTargets.Method)]
public sealed class SlowAttribute : Attribute, ITraitAttribute
{
    private const string Trait = "Speed";

    /// <summary>Fails the test or the fixture that is running, unless it is marked. The benchmark is neither.</summary>
    public static void Require(string what)
    {
        var context = TestContext.Current;
        var traits = context.Test?.Traits ?? context.TestClass?.Traits ?? context.TestCollection?.Traits
            ?? context.TestAssembly?.Traits;
        if (traits?.ContainsKey(Trait) == false)
            throw new InvalidOperationException($"This test starts {what}, so mark it or its class with [Slow].");
    }

    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() => [new(Trait, "Slow")];
}
