using System.Text;
using k8s;
using k8s.Models;

[assembly: AssemblyFixture(typeof(ApiServer))]

namespace Egret.Deploy.Tests.Kube;

/// <summary>The chart under the real helm, in a namespace of its own that enforces the restricted pod security level.</summary>
internal sealed class Release(ApiServer server, Kubernetes client, string space) : IDisposable
{
    public const string Name = "egret";

    private readonly TempFolder folder = new();

    public static string Chart => Repository.PathOf("charts/egret");

    public Kubernetes Client => client;

    public string Namespace => space;

    public static async Task<Release> PrepareAsync(ApiServer server)
    {
        var (client, space) = (await server.ClientAsync(), $"test-{Guid.NewGuid():N}"[..13]);
        var labels = new Dictionary<string, string>
        {
            ["pod-security.kubernetes.io/enforce"] = "restricted",
            ["pod-security.kubernetes.io/warn"] = "restricted",
        };
        await client.CoreV1.CreateNamespaceAsync(new() { Metadata = new() { Name = space, Labels = labels } });
        // A controller would make it.
        await client.CoreV1.CreateNamespacedServiceAccountAsync(new() { Metadata = new() { Name = "default" } }, space);
        return new(server, client, space);
    }

    /// <summary>Installs or upgrades. A warning of helm's or the server's fails it.</summary>
    /// <returns>The notes.</returns>
    public Task<string> ApplyAsync(string values = "") =>
        HelmAsync("upgrade", "--install", Name, Chart, "--reset-values", "--values", folder.Write("values.yaml", values));

    public Task UninstallAsync() => HelmAsync("uninstall", Name);

    public async Task<Dictionary<string, string>> SecretAsync(string name = Name) =>
        (await client.CoreV1.ReadNamespacedSecretAsync(name, space)).Data?
            .ToDictionary(entry => entry.Key, entry => Encoding.UTF8.GetString(entry.Value)) ?? [];

    /// <summary>The pods that controllers would make, by name.</summary>
    public async Task<Dictionary<string, V1Pod>> PodsAsync()
    {
        List<V1Pod> pods = [];
        foreach (var deployment in (await client.AppsV1.ListNamespacedDeploymentAsync(space)).Items)
            pods.AddRange(Replicate(deployment.Name(), deployment.Spec.Replicas, deployment.Spec.Template, []));
        foreach (var set in (await client.AppsV1.ListNamespacedStatefulSetAsync(space)).Items)
            pods.AddRange(Replicate(set.Name(), set.Spec.Replicas, set.Spec.Template, set.Spec.VolumeClaimTemplates ?? []));
        return pods.ToDictionary(pod => pod.Name());
    }

    /// <summary>A kubeconfig with no more rights than the chart gives this account.</summary>
    public async Task<string> KubeconfigOfAsync(string account, int? otherPort = null)
    {
        var request = await client.CoreV1.CreateNamespacedServiceAccountTokenAsync(
            new() { Spec = new() { Audiences = [] } }, account, space);
        return server.Kubeconfig(request.Status.Token, space, otherPort);
    }

    public void Dispose() => folder.Dispose();

    private static IEnumerable<V1Pod> Replicate(
        string workload, int? replicas, V1PodTemplateSpec template, IList<V1PersistentVolumeClaim> claims)
    {
        for (var ordinal = 0; ordinal < replicas; ordinal++)
        {
            var name = $"{workload}-{ordinal}";
            var spec = KubernetesJson.Deserialize<V1PodSpec>(KubernetesJson.Serialize(template.Spec));
            foreach (var claim in claims)
                spec.Volumes.Add(new() { Name = claim.Name(), PersistentVolumeClaim = new() { ClaimName = $"data-{name}" } });
            yield return new() { Metadata = new() { Name = name, Labels = template.Metadata.Labels }, Spec = spec };
        }
    }

    private async Task<string> HelmAsync(params string[] arguments)
    {
        using var helm = new ChildProcess(
            Prerequisite.Program("helm"),
            [.. arguments, "--namespace", space, "--kubeconfig", server.Kubeconfig(ApiServer.Admin)],
            new Dictionary<string, string?> { ["HOME"] = folder.Root });
        Assert.True(await helm.WaitForExitAsync() == 0, helm.Log);
        Assert.DoesNotContain("warning", helm.Errors, StringComparison.OrdinalIgnoreCase);
        return helm.Output;
    }
}
