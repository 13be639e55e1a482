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

    [Theory]
    [InlineData("services/shared/Platform/Egret.Platform.csproj", "Egret.Config", "SkiaSharp")]
    [InlineData("services/shared/Config/Egret.Config.csproj", "SkiaSharp")]
    [InlineData("services/edge/program/Egret.Edge.Program.csproj", "Egret.Config", "SkiaSharp", "Microsoft.AspNetCore.App")]
    public void A_light_project_brings_no_heavy_one_along(string project, params string[] heavy)
    {
        var reached = AllReferencesOf(Repository.PathOf(project)).ToList();

        Assert.Contains("YamlDotNet", reached);
        Assert.Empty(reached.Intersect(heavy));
    }

    [Fact]
    public void The_operating_systems_library_references_nothing() =>
        Assert.Empty(AllReferencesOf(Repository.PathOf("services/shared/Os/Egret.Os.csproj")));

    private static IEnumerable<string> AllReferencesOf(string project) => XDocument.Load(project).Descendants()
        .Where(item => item.Name.LocalName is "ProjectReference" or "PackageReference" or "FrameworkReference")
        .Select(item => (string)item.Attribute("Include")!)
        .SelectMany(name => name.EndsWith(".csproj", StringComparison.Ordinal)
            ? AllReferencesOf(Path.Combine(Path.GetDirectoryName(project)!, name)).Append(Path.GetFileNameWithoutExtension(name))
            : [name]);
}
