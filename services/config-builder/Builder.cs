using Egret.ConfigBuilder.Compiling;
using Egret.ConfigBuilder.Output;

namespace Egret.ConfigBuilder;

/// <summary>One build of a folder. Nothing is written unless all of it is good.</summary>
/// <param name="output">Gets the result, if it goes nowhere else, or the comparison.</param>
/// <param name="messages">Gets the problems, and what was written.</param>
public sealed class Builder(BuildOptions options, TextWriter output, TextWriter messages)
{
    /// <summary>Whether to say what the build changes.</summary>
    public bool Diff { get; init; }

    /// <summary>The folder or file to compare with. Absent: what the build replaces.</summary>
    public string? Earlier { get; init; }

    /// <summary>Returns false if the folder has errors.</summary>
    public async Task<bool> RunAsync(string folder, CancellationToken ct)
    {
        options.Check();
        var build = Compiler.Compile(folder, options);
        foreach (var problem in build.Problems)
            await messages.WriteLineAsync(problem.ToString());
        if (build.Yaml is null)
            return false;

        if (Diff)
        {
            var change = await Baseline.CompareAsync(build.Yaml, Earlier, options, ct);
            await output.WriteLineAsync(string.Join('\n', change.Lines().DefaultIfEmpty("changes nothing")));
        }
        else if (options is { Out: null, Apply: false })
        {
            await output.WriteAsync(BuildPublisher.Render(build.Yaml, options));
        }

        foreach (var place in await BuildPublisher.DeliverAsync(build, options, ct))
            await messages.WriteLineAsync($"Wrote {place}");
        return true;
    }
}
