using System.CommandLine;
using System.Net;
using Egret.Config;
using Egret.Dialects;
using Egret.Platform;

namespace Egret.Host.Verbs;

/// <summary>Options that mean the same in several verbs.</summary>
internal static class SharedOptions
{
    /// <summary>An option that takes a text, and may be absent.</summary>
    /// <param name="value">What the help calls that text.</param>
    public static Option<string?> Text(string name, string value, string description, params string[] aliases) =>
        new(name, aliases) { HelpName = value, Description = description };

    public static Option<string> Data(string usual) => new("--data")
    {
        Description = "The folder in which everything is stored.",
        HelpName = "DIR",
        DefaultValueFactory = _ => usual,
    };

    public static Option<string> Listen() => new("--listen")
    {
        Description = "The address and port of the pages and the API. 0.0.0.0:8971 opens them to the network, over HTTPS.",
        HelpName = "ADDRESS:PORT",
        DefaultValueFactory = _ => "127.0.0.1:8971",
    };

    public static IPEndPoint ParseListen(string text, string option = "--listen") =>
        IPEndPoint.TryParse(text.Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase), out var address)
        && address.Port > 0
            ? address
            : throw new UserErrorException($"{option}: '{text}' is not an IP address and a port, such as 127.0.0.1:8971.");

    /// <summary>Prints the file's warnings and errors, and throws if there is an error.</summary>
    public static ConfigResult LoadConfig(string path)
    {
        var result = ConfigFile.Load(path, KnownDialects.Environment);
        foreach (var problem in result.Problems)
            Console.Error.WriteLine(problem);
        return result.Config is null ? throw new UserErrorException($"Mend {path}, and start again.") : result;
    }
}
