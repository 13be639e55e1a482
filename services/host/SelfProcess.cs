using System.Diagnostics;

namespace Egret.Host;

internal static class SelfProcess
{
    /// <summary>Starts this program again, whether it was run directly or through <c>dotnet</c>.</summary>
    public static ProcessStartInfo StartInfo(params string[] arguments)
    {
        var program = Environment.ProcessPath!;
        string[] assembly = Path.GetFileName(program) == "dotnet" ? [typeof(SelfProcess).Assembly.Location] : [];
        return new(program, [.. assembly, .. arguments]);
    }
}
