using System.Net;
using System.Text;
using Egret.Platform;
using k8s;
using k8s.Autorest;
using k8s.Models;

namespace Egret.ConfigBuilder.Output;

/// <summary>The ConfigMap, and the Secret of the same name, in a Kubernetes cluster.</summary>
internal sealed class KubernetesTarget : IDisposable
{
    private const int MostAttempts = 5;

    private readonly Kubernetes client;
    private readonly string name;
    private readonly string space;

    public KubernetesTarget(BuildOptions options)
    {
        var settings = SettingsFrom(options.Kubeconfig);
        (client, name, space) = (new(settings), options.ConfigMap!, options.Namespace ?? settings.Namespace ?? "default");
    }

    public string Target => $"{space}/{name}";

    /// <param name="kubeconfig">Null: KUBECONFIG, ~/.kube/config or the pod's service account.</param>
    public static KubernetesClientConfiguration SettingsFrom(string? kubeconfig)
    {
        try
        {
            var settings = kubeconfig is null
                ? DefaultSettings()
                : KubernetesClientConfiguration.BuildConfigFromConfigFile(kubeconfig);
            settings.HttpClientTimeout = TimeSpan.FromSeconds(30);
            return settings;
        }
        catch (Exception error) when (error is not UserErrorException)
        {
            // A parser's message could quote a token.
            var cause = error is k8s.Exceptions.KubeConfigException or IOException
                ? error.Message.TrimEnd('.')
                : "it is not valid";
            throw new UserErrorException($"The kubeconfig cannot be used: {cause}. Name a good one with --kubeconfig.", error);
        }
    }

    public Task<V1ConfigMap?> ReadAsync(CancellationToken ct) =>
        ExplainAsync(() => OrNullAsync(client.CoreV1.ReadNamespacedConfigMapAsync(name, space, cancellationToken: ct)), ct);

    public async Task ApplyAsync(string yaml, IReadOnlyDictionary<string, string> secrets, string? commit, CancellationToken ct)
    {
        // Tried first, so that a ConfigMap which will be refused leaves the Secret as it was.
        // Then the Secret, so that the config never names a value that is not there yet.
        if (secrets.Count > 0)
        {
            await ExplainAsync(() => PutConfigMapAsync(yaml, commit, dryRun: "All", ct), ct);
            await ExplainAsync(() => PutSecretAsync(secrets, ct), ct);
        }

        await ExplainAsync(() => PutConfigMapAsync(yaml, commit, dryRun: null, ct), ct);
    }

    public void Dispose() => client.Dispose();

    // The library's own last resort is http://localhost:8080, where secrets must not be sent on a guess.
    private static KubernetesClientConfiguration DefaultSettings() =>
        Environment.GetEnvironmentVariable("KUBECONFIG") is { Length: > 0 }
        || File.Exists(KubernetesClientConfiguration.KubeConfigDefaultLocation)
        || KubernetesClientConfiguration.IsInCluster()
            ? KubernetesClientConfiguration.BuildDefaultConfig()
            : throw new UserErrorException("No cluster is configured. Name a kubeconfig with --kubeconfig or KUBECONFIG.");

    private static async Task<T?> OrNullAsync<T>(Task<T> read)
        where T : class
    {
        try
        {
            return await read;
        }
        catch (HttpOperationException error) when (error.Response.StatusCode == HttpStatusCode.NotFound)
        {
            return null;
        }
    }

    private async Task<V1ConfigMap> PutConfigMapAsync(string yaml, string? commit, string? dryRun, CancellationToken ct)
    {
        var core = client.CoreV1;
        return await OrNullAsync(core.ReadNamespacedConfigMapAsync(name, space, cancellationToken: ct)) is { } map
            ? await core.ReplaceNamespacedConfigMapAsync(
                Manifests.Store(map, yaml, commit), name, space, dryRun, cancellationToken: ct)
            : await core.CreateNamespacedConfigMapAsync(
                Manifests.Store(new() { Metadata = new() { Name = name } }, yaml, commit), space, dryRun, cancellationToken: ct);
    }

    // Keys that the config no longer names stay: a pod may still be running the config that does.
    private async Task<V1Secret> PutSecretAsync(IReadOnlyDictionary<string, string> secrets, CancellationToken ct)
    {
        var stored = await OrNullAsync(client.CoreV1.ReadNamespacedSecretAsync(name, space, cancellationToken: ct));
        var secret = stored ?? new() { Metadata = new() { Name = name } };
        foreach (var (key, value) in secrets)
            (secret.Data ??= new Dictionary<string, byte[]>())[key] = Encoding.UTF8.GetBytes(value);
        return stored is null
            ? await client.CoreV1.CreateNamespacedSecretAsync(secret, space, cancellationToken: ct)
            : await client.CoreV1.ReplaceNamespacedSecretAsync(secret, name, space, cancellationToken: ct);
    }

    private async Task<T> ExplainAsync<T>(Func<Task<T>> call, CancellationToken ct)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await call();
            }
            catch (HttpOperationException error)
                when (error.Response.StatusCode == HttpStatusCode.Conflict && attempt < MostAttempts)
            {
                // Someone wrote between our reading and our writing.
            }
            catch (HttpOperationException error)
            {
                throw new UserErrorException($"The cluster refused {Target}: " + error.Response.StatusCode switch
                {
                    HttpStatusCode.Unauthorized => "it does not accept the credentials. Renew them in the kubeconfig.",
                    HttpStatusCode.Forbidden => "this user may not. Let it get, create and update ConfigMaps and Secrets there.",
                    HttpStatusCode.NotFound => $"there is no namespace {space}. Create it, or name another with --namespace.",
                    HttpStatusCode.UnprocessableEntity =>
                        "the object is immutable or not valid. Delete it, or choose another name.",
                    var other => $"it answered {(int)other} {other}. Try again.",
                }, error);
            }
            catch (Exception error)
                when (error is HttpRequestException or OperationCanceledException && !ct.IsCancellationRequested)
            {
                throw new UserErrorException(
                    $"The cluster at {client.BaseUri.Authority} cannot be reached: " +
                    $"{error.GetBaseException().Message.TrimEnd('.')}. " +
                    "Check the kubeconfig and the network.", error);
            }
        }
    }
}
