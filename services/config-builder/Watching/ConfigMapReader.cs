using System.Net;
using System.Runtime.CompilerServices;
using Egret.ConfigBuilder.Output;
using Egret.Platform;
using k8s;
using k8s.Autorest;
using k8s.Models;

namespace Egret.ConfigBuilder.Watching;

/// <summary>Reads one ConfigMap through the Kubernetes API. It needs <c>list</c> and <c>watch</c> on that name alone.</summary>
internal sealed class ConfigMapReader(ConfigMapAddress address) : IDisposable
{
    private const int WatchSeconds = 60;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Kubernetes client = Connect();

    private string ByName => $"metadata.name={address.Name}";

    /// <summary>The ConfigMap as it is now, and then at each change for some time. Null while there is none.</summary>
    public async IAsyncEnumerable<V1ConfigMap?> FollowAsync([EnumeratorCancellation] CancellationToken ct)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(ct);
        limit.CancelAfter(Patience);
        var list = await client.CoreV1.ListNamespacedConfigMapAsync(
            address.Namespace, fieldSelector: ByName, cancellationToken: limit.Token);
        limit.CancelAfter(TimeSpan.FromSeconds(WatchSeconds) + Patience);
        yield return list.Items.FirstOrDefault();

        var changes = client.CoreV1.WatchListNamespacedConfigMapAsync(
            address.Namespace,
            fieldSelector: ByName,
            resourceVersion: list.Metadata.ResourceVersion,
            timeoutSeconds: WatchSeconds,
            onError: error => throw new IOException(error.Message, error),
            cancellationToken: limit.Token);
        await foreach (var (change, map) in changes)
        {
            if (change is WatchEventType.Added or WatchEventType.Modified or WatchEventType.Deleted)
                yield return change is WatchEventType.Deleted ? null : map;
        }
    }

    public string Explain(Exception error) => error switch
    {
        UserErrorException => error.Message,
        HttpOperationException { Response.StatusCode: HttpStatusCode.Forbidden } =>
            $"This account may not read the {address}. Let it list and watch that ConfigMap.",
        HttpOperationException { Response.StatusCode: var status } =>
            $"The cluster answered {(int)status} {status} when asked for the {address}.",
        OperationCanceledException => $"The cluster at {client.BaseUri.Authority} does not answer.",
        _ => $"The cluster at {client.BaseUri.Authority} cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}.",
    };

    public void Dispose() => client.Dispose();

    private static Kubernetes Connect()
    {
        var settings = KubernetesTarget.SettingsFrom(kubeconfig: null);
        // A server that loses power closes no connection, and a quiet watch on it would look well for minutes.
        settings.FirstMessageHandlerSetup = handler =>
        {
            handler.KeepAlivePingDelay = TimeSpan.FromSeconds(5);
            handler.KeepAlivePingTimeout = Patience;
            handler.ConnectTimeout = Patience;
        };
        return new(settings);
    }
}
