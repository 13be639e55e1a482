using System.Reflection;
using System.Xml.Linq;

namespace Egret.Host.Tests;

public class ArchitectureTests
{
    private static readonly string[] Services = [.. Directory.GetDirectories(Repository.PathOf("services"))
        .Where(folder => Path.GetFileName(folder) is not ("host" or "shared" or "compat"))
        .Concat(Directory.GetDirectories(Repository.PathOf("services/compat")))
        .Select(folder => Directory.GetFiles(folder, "*.csproj").Single())];

    public static TheoryData<string> Projects => [.. Services
        .Concat(Directory.GetFiles(Repository.PathOf("services/shared"), "*.csproj", SearchOption.AllDirectories))
        .Select(path => Path.GetRelativePath(Repository.Root, path))];

    [Theory]
    [MemberData(nameof(Projects))]
    public void Only_the_host_references_a_service_or_compat(string project)
    {
        var forbidden = Services.Select(Path.GetFileNameWithoutExtension).Concat(["Egret.Host", "egret"]).ToList();
        // The DOODS server is a front of the detector, and its pictures must reach the models without a copy.
        if (Path.GetFileNameWithoutExtension(project) == "Egret.Doods")
            forbidden.Remove("Egret.Detector");
        var declared = XDocument.Load(Repository.PathOf(project)).Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension((string)reference.Attribute("Include")!));
        var compiled = Assembly
            .Load(Path.GetFileNameWithoutExtension(project))
            .GetReferencedAssemblies()
            .Select(assembly => assembly.Name);

        Assert.Contains("Egret.Recorder", forbidden);
        Assert.Contains("Egret.Dialects", forbidden);
        Assert.Empty(declared.Concat(compiled).Intersect(forbidden));
    }

    [Fact]
    public void Reading_a_native_config_needs_no_Skia() =>
        Assert.DoesNotContain("SkiaSharp", Assembly.Load("Egret.Config").GetReferencedAssemblies().Select(each => each.Name));
}
