using System.Text.Json;

namespace Egret.Testing;

/// <param name="Headers">By their names in lower case.</param>
public sealed record ReceivedMail(
    string[] Recipients, Dictionary<string, string> Headers, string Text, string Html, Dictionary<string, byte[]> Attachments);

/// <summary>aiosmtpd on loopback. It is down until it is started, and remembers its mail over a restart.</summary>
public sealed class SmtpServer : IDisposable
{
    private readonly List<ChildProcess> runs = [];

    public int Port { get; } = Loopback.FreePort();

    public IReadOnlyList<ReceivedMail> Mail =>
    [
        .. runs.SelectMany(run => run.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries))
            .Select(line => JsonSerializer.Deserialize<ReceivedMail>(line, JsonSerializerOptions.Web)!),
    ];

    public int LoginsTried => runs.Sum(run => run.Errors.Split("login tried").Length - 1);

    /// <param name="options">Those of smtp_server.py.</param>
    public Task StartAsync(params string[] options)
    {
        Dispose();
        var run = new ChildProcess(
            Prerequisite.PythonWith("aiosmtpd"), [Repository.PathOf("tests/support/smtp_server.py"), $"{Port}", .. options]);
        runs.Add(run);
        return Eventually.TrueAsync(
            () => run.HasExited ? throw new InvalidOperationException(run.Log) : Loopback.IsListeningAsync(Port));
    }

    public void Dispose() => runs.ForEach(run => run.Dispose());
}
