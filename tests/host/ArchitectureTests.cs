using System.Reflection;
using System.Xml.Linq;

namespace Egret.Host.Tests;

public class ArchitectureTests
{
    private static readonly string[] Services = [.. Directory.GetDirectories(Repository.PathOf("services"))
        .Where(folder => Path.GetFileName(folder) is not ("host" or "shared"))
        .Select(folder => Directory.GetFiles(folder, "*.csproj").Single())];

    public static TheoryData<string> Projects => [.. Services
        .Concat(Directory.GetFiles(Repository.PathOf("services/shared"), "*.csproj", SearchOption.AllDirectories))
        .Select(path => Path.GetRelativePath(Repository.Root, path))];

    [Theory]
    [MemberData(nameof(Projects))]
    public void Only_the_host_references_a_service(string project)
    {
        var forbidden = Services.Select(Path.GetFileNameWithoutExtension).Concat(["Egret.Host", "egret"]).ToList();
        var declared = XDocument.Load(Repository.PathOf(project)).Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension((string)reference.Attribute("Include")!));
        var compiled = Assembly
            .Load(Path.GetFileNameWithoutExtension(project))
            .GetReferencedAssemblies()
            .Select(assembly => assembly.Name);

        Assert.Contains("Egret.Recorder", forbidden);
        Assert.Empty(declared.Concat(compiled).Intersect(forbidden));
    }
}
