using System.Net;
using System.Text.RegularExpressions;
using k8s;
using k8s.Models;

namespace Egret.Deploy.Tests.Kube;

/// <param name="Root">The folder that stands for its file system.</param>
internal sealed record RunningPod(string Name, string Address, string Root, ChildProcess Process)
{
    public Uri Url(string path) => new($"http://{Address}:8971{path}");
}

/// <summary>
/// Does a kubelet's work without containers: starts a process from a pod's own args, environment and mounted files. A pod
/// gets a loopback address and a folder of its own, and those, with the Services' names, are all that is rewritten.
/// </summary>
internal sealed partial class Node(Release release) : IDisposable
{
    private static readonly HttpClient Http = new();

    private readonly TempFolder folder = new();
    private readonly string network = $"127.{Random.Shared.Next(1, 255)}.{Random.Shared.Next(1, 255)}";
    private readonly List<string> addressed = [];

    public Dictionary<string, RunningPod> Pods { get; } = [];

    /// <summary>Takes the place of a Service's <c>name:port</c>, for a server that runs outside the pods.</summary>
    public Dictionary<string, string> Endpoints { get; } = [];

    public string Logs => string.Join('\n', Pods.Values.Select(pod => $"{pod.Name}:\n{pod.Process.Log}"));

    /// <summary>Starts these pods, killing any that already run, and waits for their HTTP probes.</summary>
    public async Task StartAsync(params string[] names)
    {
        var pods = await release.PodsAsync();
        foreach (var service in (await release.Client.CoreV1.ListNamespacedServiceAsync(release.Namespace)).Items)
        {
            var backend = pods.Values.First(pod => service.Spec.Selector.All(pod.Metadata.Labels.Contains));
            foreach (var port in service.Spec.Ports)
            {
                Endpoints.TryAdd(
                    $"{service.Name()}:{port.Port}", $"{AddressOf(backend.Name())}:{PortOf(backend, port.TargetPort.Value)}");
            }
        }

        foreach (var name in names)
            await LaunchAsync(pods[name]);
        foreach (var name in names)
        {
            var container = pods[name].Spec.Containers.Single();
            V1Probe?[] probes = [container.StartupProbe, container.LivenessProbe, container.ReadinessProbe];
            foreach (var get in probes.Select(probe => probe?.HttpGet).OfType<V1HTTPGetAction>())
                await Eventually.TrueAsync(() => PassesAsync(Pods[name], PortOf(pods[name], get.Port.Value), get.Path));
        }
    }

    /// <summary>The variables that a pod's container is given, before anything is rewritten.</summary>
    public async Task<Dictionary<string, string>> VariablesOfAsync(V1Pod pod)
    {
        var container = pod.Spec.Containers.Single();
        Dictionary<string, string> variables = [];
        foreach (var source in container.EnvFrom ?? [])
            variables = variables.Concat(await release.SecretAsync(source.SecretRef.Name)).ToDictionary();
        foreach (var variable in container.Env ?? [])
        {
            variables[variable.Name] = variable.ValueFrom switch
            {
                null => variable.Value,
                { SecretKeyRef: { } secret } => (await release.SecretAsync(secret.Name))[secret.Key],
                { FieldRef.FieldPath: "metadata.name" } => pod.Name(),
                { FieldRef.FieldPath: "status.podIP" } => AddressOf(pod.Name()),
                _ => throw new NotSupportedException(variable.Name),
            };
        }

        return variables;
    }

    public void Dispose()
    {
        foreach (var pod in Pods.Values)
            pod.Process.Dispose();
        folder.Dispose();
    }

    private static int PortOf(V1Pod pod, string port) => int.TryParse(port, out var number)
        ? number
        : pod.Spec.Containers.Single().Ports.Single(each => each.Name == port).ContainerPort;

    private static async Task<bool> PassesAsync(RunningPod pod, int port, string path)
    {
        Assert.False(pod.Process.HasExited, $"{pod.Name} ended: {pod.Process.Log}");
        try
        {
            using var reply = await Http.GetAsync($"http://{pod.Address}:{port}{path}");
            return reply.StatusCode == HttpStatusCode.OK;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"\$\((\w+)\)")]
    private static partial Regex Reference();

    private string AddressOf(string pod)
    {
        if (!addressed.Contains(pod))
            addressed.Add(pod);
        return $"{network}.{addressed.IndexOf(pod) + 1}";
    }

    private async Task LaunchAsync(V1Pod pod)
    {
        var (name, container) = (pod.Name(), pod.Spec.Containers.Single());
        Pods.GetValueOrDefault(name)?.Process.Dispose();
        var root = folder.PathOf($"{Random.Shared.Next():x}");
        foreach (var mount in container.VolumeMounts)
            await MountAsync(pod.Spec.Volumes.Single(volume => volume.Name == mount.Name), root + mount.MountPath);

        var variables = await VariablesOfAsync(pod);
        var mounted = new Regex($"(?<=^|=)({string.Join('|', container.VolumeMounts.Select(mount => mount.MountPath))})(?=/|$)");
        string Rewrite(string text) => Endpoints.Aggregate(
            mounted.Replace(text, root + "$1").Replace("0.0.0.0", AddressOf(name)),
            (done, endpoint) => done.Replace(endpoint.Key, endpoint.Value));
        List<string> arguments =
            [.. container.Args.Select(text => Rewrite(Reference().Replace(text, found => variables[found.Groups[1].Value])))];
        var environment = variables.ToDictionary(variable => variable.Key, string? (variable) => Rewrite(variable.Value));

        // What the image and the container runtime bring.
        environment["EGRET_MODELS"] = Prerequisite.Models;
        environment["TMPDIR"] = environment["HOME"] = root + "/tmp";
        environment["KUBECONFIG"] = pod.Spec.AutomountServiceAccountToken is false
            ? null
            : await release.KubeconfigOfAsync(pod.Spec.ServiceAccountName);
        Pods[name] = new(
            name,
            AddressOf(name),
            root,
            container.Name == "redis"
                ? new(Prerequisite.Program(arguments[0]), [.. arguments[1..], "--bind", AddressOf(name)], environment)
                : new(Repository.Egret, arguments, environment));
    }

    private async Task MountAsync(V1Volume volume, string path)
    {
        if (volume.PersistentVolumeClaim is { } claim)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            Directory.CreateSymbolicLink(path, Directory.CreateDirectory(folder.PathOf(claim.ClaimName)).FullName);
            return;
        }

        Directory.CreateDirectory(path);
        var secrets = volume.Secret is { } whole
            ? [new() { Name = whole.SecretName }]
            : volume.Projected?.Sources?.Select(source => source.Secret) ?? [];
        var existing = (await release.Client.CoreV1.ListNamespacedSecretAsync(release.Namespace)).Items;
        foreach (var source in secrets.Where(source => source.Optional != true || existing.Any(has => has.Name() == source.Name)))
        {
            var data = await release.SecretAsync(source.Name);
            foreach (var item in source.Items ?? [.. data.Keys.Select(key => new V1KeyToPath { Key = key, Path = key })])
                await File.WriteAllTextAsync(Path.Combine(path, item.Path), data[item.Key]);
        }
    }
}
