using System.CommandLine;
using System.Runtime.InteropServices;
using Egret.Edge.Devices;
using Egret.Edge.Settings;

namespace Egret.Edge;

/// <summary>The command line that <c>egret-edge</c> and <c>egret edge</c> share.</summary>
public static class EdgeCommand
{
    public static Command Define(Command command)
    {
        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        var config = new Option<string>("--config")
        {
            Description = "The node's settings.",
            HelpName = "FILE",
            DefaultValueFactory = _ => Path.Combine(home, "imagenode.yaml"),
        };
        var data = new Option<string>("--data")
        {
            Description = "Where messages wait while no hub answers.",
            HelpName = "DIR",
            DefaultValueFactory = _ => Path.Combine(home, ".local/state/egret-edge"),
        };
        var check = new Option<bool>("--check") { Description = "Lists the file's errors and warnings, and starts nothing." };
        command.Description = "Watches cameras and sensors as an imagenode.yaml says, and sends what happens to a hub.";
        command.Options.Add(config);
        command.Options.Add(data);
        command.Options.Add(check);
        command.SetAction(parsed => parsed.GetValue(check)
            ? Check(parsed.GetRequiredValue(config))
            : Run(parsed.GetRequiredValue(config), parsed.GetRequiredValue(data)));
        return command;
    }

    /// <summary>Whether a file is a node's, and not a server's.</summary>
    public static bool Recognises(string path) => NodeFile.Recognises(path);

    /// <returns>The exit code.</returns>
    public static int Check(string path)
    {
        var file = Load(path, Console.Out);
        Console.WriteLine(
            file.Settings is { } node ? $"{path} is good, for the edge node {node.Name}." : $"{path} cannot be used.");
        return file.Settings is null ? 1 : 0;
    }

    /// <summary>Prints the effective settings as JSON, with secrets masked.</summary>
    /// <returns>The exit code.</returns>
    public static int Show(string path)
    {
        var file = Load(path, Console.Error);
        if (file.Settings is not null)
            Console.WriteLine(file.EffectiveJson());
        return file.Settings is null ? 1 : 0;
    }

    private static int Run(string path, string data)
    {
        var file = Load(path, Console.Error);
        if (file.Settings is not { } settings)
            return 1;
        if (settings.Cameras.Any(camera => camera.PrintSettings) || settings.PrintSettings)
            Console.WriteLine(file.EffectiveJson());

        using var stopping = new CancellationTokenSource();
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stopping.Cancel();
        }

        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        try
        {
            using var board = new Board();
            var clock = TimeProvider.System;
            using var node = new EdgeNode(settings, data, board, new Log(Console.Error, clock), clock);
            return node.Run(stopping.Token) ? 0 : 1;
        }
        catch (EdgeException error)
        {
            Console.Error.WriteLine($"egret-edge: {error.Message}");
            return 1;
        }
    }

    private static NodeFile Load(string path, TextWriter problems)
    {
        var file = NodeFile.Load(path);
        foreach (var problem in file.Problems)
            problems.WriteLine(problem);
        return file;
    }
}
