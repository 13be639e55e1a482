namespace Egret.Testing;

/// <summary>Where things are, seen from a test or the benchmark.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>The built <c>egret</c> command.</summary>
    public static string Egret => PathOf("artifacts/bin/Egret.Host/release/egret");

    /// <summary>The built <c>egret-edge</c> program.</summary>
    public static string Edge => PathOf("artifacts/bin/Egret.Edge.Program/release/egret-edge");

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "Egret.slnx")))
                return folder.FullName;
        }

        throw new InvalidOperationException("Tests run from a checkout: no Egret.slnx is above them.");
    }
}
