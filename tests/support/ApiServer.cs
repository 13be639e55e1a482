using System.Security.Cryptography;
using k8s;

namespace Egret.Testing;

/// <summary>A real kube-apiserver and its etcd, on loopback. It starts when first asked for.</summary>
public sealed class ApiServer : IDisposable
{
    public const string Admin = "admin-token";
    public const string Builder = "builder-token";

    private readonly TempFolder folder = new();
    private readonly List<ChildProcess> processes = [];
    private readonly Lazy<Task<Kubernetes>> started;

    public ApiServer() => started = new(StartAsync);

    public int Port { get; } = Loopback.FreePort();

    public Task<Kubernetes> ClientAsync() => started.Value;

    public string Kubeconfig(string token, string space = "default", int? otherPort = null) =>
        folder.Write($"{Guid.NewGuid()}.yml", $"""
            apiVersion: v1
            kind: Config
            current-context: test
            contexts:
              - name: test
                context:
                  cluster: test
                  user: test
                  namespace: {space}
            clusters:
              - name: test
                cluster:
                  server: https://127.0.0.1:{otherPort ?? Port}
                  certificate-authority: {Certificate}
            users:
              - name: test
                user:
                  token: {token}
            """);

    public void Dispose()
    {
        processes.ForEach(process => process.Dispose());
        folder.Dispose();
    }

    private string Certificate => folder.PathOf("certs/apiserver.crt");

    private async Task<Kubernetes> StartAsync()
    {
        var (etcd, apiServer) = (Prerequisite.Program("etcd"), Prerequisite.Program("kube-apiserver"));
        var (store, peer) = ($"http://127.0.0.1:{Loopback.FreePort()}", $"http://127.0.0.1:{Loopback.FreePort()}");
        using var rsa = RSA.Create(2048);
        var key = folder.Write("account.key", rsa.ExportRSAPrivateKeyPem());
        var tokens = folder.Write(
            "tokens.csv", $"{Admin},admin,1,system:masters\n{Builder},system:serviceaccount:limited:egret-config,2\n");
        processes.Add(new(etcd, [
            $"--data-dir={folder.PathOf("etcd")}", $"--listen-client-urls={store}", $"--advertise-client-urls={store}",
            $"--listen-peer-urls={peer}", "--unsafe-no-fsync"]));
        processes.Add(new(apiServer, [
            $"--etcd-servers={store}", "--bind-address=127.0.0.1", $"--secure-port={Port}",
            $"--cert-dir={folder.PathOf("certs")}",
            "--advertise-address=127.0.0.1", "--endpoint-reconciler-type=none", "--service-cluster-ip-range=10.0.0.0/24",
            $"--service-account-key-file={key}", $"--service-account-signing-key-file={key}",
            "--service-account-issuer=https://127.0.0.1",
            $"--token-auth-file={tokens}", "--authorization-mode=RBAC", "--watch-cache=false"]));
        // The server makes its certificate after it starts to listen.
        await Eventually.TrueAsync(() => processes.Find(process => process.HasExited) is { } ended
            ? throw new InvalidOperationException(ended.Log)
            : new FileInfo(folder.PathOf("certs/apiserver.key")) is { Exists: true, Length: > 0 });
        var client = new Kubernetes(
            await KubernetesClientConfiguration.BuildConfigFromConfigFileAsync(new FileInfo(Kubeconfig(Admin))));
        await Eventually.TrueAsync(() => client.CoreV1.ReadNamespaceAsync("default")
            .ContinueWith(reading => reading.Exception is null && !reading.IsCanceled, TaskScheduler.Default));
        return client;
    }
}
