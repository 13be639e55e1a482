using Egret.Config;

namespace Egret.ConfigBuilder.Tests;

/// <summary>A source folder with one template and the camera <c>door</c>.</summary>
internal sealed class Site : IDisposable
{
    public Site()
    {
        Folder.Write("src/templates/wide.yml", """
            camera:
              ffmpeg:
                inputs:
                  - path:
                    roles: [detect, record]
              detect:
                width: 1920
                height: 1080
            """);
        Camera("door", "template: wide", "rtsp_url: '{{ DOOR_URL }}'");
    }

    public TempFolder Folder { get; } = new();

    public string Source => Folder.PathOf("src");

    public Dictionary<string, string> Variables { get; } = new() { ["DOOR_URL"] = "rtsp://viewer:hunter2@door/1" };

    public BuildOptions Options => new() { Variable = Variables.GetValueOrDefault };

    public void Camera(string name, params string[] lines) => Write($"cameras/{name}.yml", [$"name: {name}", .. lines]);

    public void Write(string file, params string[] lines) =>
        Folder.Write($"src/{file}", $"camera:\n  {string.Join("\n  ", lines)}\n");

    public async Task<Outcome> BuildAsync(BuildOptions? options = null, bool diff = false, string? earlier = null)
    {
        using StringWriter output = new(), messages = new();
        var builder = new Builder(options ?? Options, output, messages) { Diff = diff, Earlier = earlier };
        var succeeded = await builder.RunAsync(Source, CancellationToken.None);
        return new(succeeded, output.ToString(), messages.ToString().Replace(Source + "/", ""));
    }

    /// <summary>Builds it, and reads the result as Egret would.</summary>
    public async Task<EgretConfig> LoadAsync()
    {
        var outcome = await BuildAsync();
        Assert.True(outcome.Succeeded, outcome.Messages);
        return ConfigFile.Parse(outcome.Output).Config!;
    }

    /// <summary>Commits everything to the branch <c>live</c>, and returns the hash.</summary>
    public async Task<string> CommitAsync()
    {
        Task<string> GitAsync(params string[] arguments) => ChildProcess.RunAsync(
            Prerequisite.Program("git"),
            ["-C", Folder.Root, "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false",
                .. arguments]);
        await GitAsync("init", "--initial-branch=live");
        await GitAsync("add", ".");
        await GitAsync("commit", "--message=Change the cameras");
        return (await GitAsync("rev-parse", "HEAD")).Trim();
    }

    public void Dispose() => Folder.Dispose();
}

internal sealed record Outcome(bool Succeeded, string Output, string Messages);
