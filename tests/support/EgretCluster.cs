using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Egret.Testing;

/// <summary>Redis, PostgreSQL and processes of the built <c>egret</c>, each named after its service, as in recorder-1.</summary>
public sealed class EgretCluster : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Dictionary<string, ChildProcess> processes = [];
    private readonly Dictionary<string, int> ports = [];
    private readonly HttpClient http = new();

    private EgretCluster(RedisServer redis, PostgresServer postgres, string config)
    {
        (Redis, Postgres, ConfigPath) = (redis, postgres, folder.Write("config.yml", config));
        Variables = new()
        {
            ["EGRET_REDIS"] = redis.Url,
            ["EGRET_POSTGRES"] = postgres.Url,
            ["EGRET_SECRET"] = "the tests' own secret",
            ["EGRET_MODELS"] = Prerequisite.Models,
        };
    }

    public RedisServer Redis { get; }

    public PostgresServer Postgres { get; }

    public string ConfigPath { get; }

    /// <summary>For processes that start from now on.</summary>
    public Dictionary<string, string?> Variables { get; }

    /// <summary>Holds each process's data folder, under its name.</summary>
    public string Volume => folder.PathOf("data");

    public IEnumerable<int> Pids => [.. processes.Values.Select(process => process.Id), Redis.Process.Id, Postgres.Process.Id];

    public string Log => string.Concat(processes.Select(each => $"\n--- {each.Key}\n{each.Value.Log}"));

    public static double Now => (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;

    public ChildProcess this[string name] => processes[name];

    public static async Task<EgretCluster> CreateAsync(string config) =>
        new(await RedisServer.StartAsync(), await PostgresServer.StartAsync(), config);

    public string UrlOf(string path, string node = "gateway-1") => $"http://127.0.0.1:{ports[node]}{path}";

    public Task<HttpResponseMessage> SendAsync(HttpMethod method, string path) => http.SendAsync(new(method, UrlOf(path)));

    public async Task<JsonArray> ListAsync(string path) => (await http.GetFromJsonAsync<JsonArray>(UrlOf(path)))!;

    public Task<string> ReadAsync(string path, string node) => http.GetStringAsync(UrlOf(path, node));

    /// <summary>Starts these, killing any that still run, and returns once they listen.</summary>
    public async Task StartAsync(params string[] names)
    {
        foreach (var name in names)
        {
            processes.GetValueOrDefault(name)?.Dispose();
            ports.TryAdd(name, Loopback.FreePort());
            processes[name] = new(
                Repository.Egret,
                [
                    "serve", "--services", name[..name.LastIndexOf('-')], "--config", ConfigPath,
                    "--data", Path.Combine(Volume, name), "--listen", $"127.0.0.1:{ports[name]}",
                ],
                new Dictionary<string, string?>(Variables) { ["EGRET_NODE"] = name });
        }

        foreach (var name in names)
        {
            await Eventually.TrueAsync(() =>
                this[name].HasExited ? throw new InvalidOperationException(Log) : Loopback.IsListeningAsync(ports[name]));
        }
    }

    public async Task StopAsync(string name, Signal signal = Signal.Term)
    {
        this[name].Send(signal);
        await this[name].WaitForExitAsync();
    }

    /// <summary>Runs another verb, as an operator would. Returns its exit code and all that it printed.</summary>
    public async Task<(int Code, string Log)> RunAsync(params string[] arguments)
    {
        using var verb = new ChildProcess(Repository.Egret, arguments, Variables);
        return (await verb.WaitForExitAsync(), verb.Log);
    }

    /// <summary>
    /// Waits until exactly these replicas of a service share this many cameras evenly, and nothing is changing hands.
    /// </summary>
    public Task SharedAsync(int cameras, params string[] replicas) => Eventually.TrueAsync(
        async () =>
        {
            if (await Postgres.AskAsync("SELECT to_regclass('leases')") == "")
                return false;
            var held = (await Postgres.AskAsync(
                $"""
                SELECT holder FROM leases JOIN nodes ON name = holder AND nodes.incarnation = leases.incarnation
                WHERE service = '{replicas[0][..replicas[0].LastIndexOf('-')]}' AND camera <> '*' AND ready
                    AND state = 0 AND seen_at > now() - INTERVAL '2 s'
                """)).Split('\n');
            var counts = replicas.Select(replica => held.Count(holder => holder == replica)).ToList();
            return counts.Sum() == cameras && counts.Max() - counts.Min() <= 1;
        },
        $"{string.Join(" and ", replicas)} share {cameras} cameras");

    public Task<string> HolderAsync(string service, string camera) =>
        Postgres.AskAsync($"SELECT holder FROM leases WHERE service = '{service}' AND camera = '{camera}'");

    /// <summary>Waits until the gateway lists a camera's footage up to this time, and returns the files.</summary>
    public Task<List<(double Start, double End)>> RecordedUntilAsync(string camera, double time) => Eventually.FindAsync(
        async () =>
        {
            using var reply = await SendAsync(HttpMethod.Get, $"/api/{camera}/recordings");
            var files = (reply.IsSuccessStatusCode ? await reply.Content.ReadFromJsonAsync<JsonArray>() : [])!
                .Select(file => (Start: (double)file!["start_time"]!, End: (double)file["end_time"]!)).ToList();
            return files.Exists(file => file.End > time) ? files : null;
        },
        $"{camera} is recorded until {time}");

    public void Dispose()
    {
        foreach (var process in processes.Values)
            process.Dispose();
        http.Dispose();
        Redis.Dispose();
        Postgres.Dispose();
        folder.Dispose();
    }
}
