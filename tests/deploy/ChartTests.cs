using Egret.Deploy.Tests.Kube;
using k8s;
using k8s.Autorest;
using k8s.Models;

namespace Egret.Deploy.Tests;

public sealed class ChartTests(ApiServer server)
{
    private const string Everything = """
        mode: distributed
        image: {repository: "registry.example:5000/egret", pullSecrets: [registry]}
        config: {credentialsSecret: cameras}
        gitops: {enabled: true, url: "git@git.example:cameras.git", sshSecret: key, secretVariables: ["*_PASSWORD"]}
        internalTls: {enabled: true}
        service:
          type: NodePort
          extraPorts:
            - {name: doods, port: 8080, service: detector}
            - {name: watsor, port: 8081, service: watsor}
            - {name: nodes, port: 5555, service: hub}
        hub: {replicas: 1}
        watsor: {replicas: 1}
        ingress: {enabled: true, host: egret.example, tlsSecret: site, className: nginx}
        gpu: {enabled: true, nodeSelector: {gpu: "yes"}, tolerations: [{key: nvidia.com/gpu, operator: Exists}]}
        common:
          env: [{name: TZ, value: UTC}]
          nodeSelector: {site: north}
          volumes: [{name: masks, configMap: {name: masks}}]
          volumeMounts: [{name: masks, mountPath: /masks}]
        recorder: {env: [{name: TZ, value: Europe/Oslo}], podLabels: {disk: large}}
        detector: {autoscaling: {enabled: true}}
        networkPolicy:
          clients: [{ipBlock: {cidr: 192.0.2.0/24}}]
          egress: [{to: [{ipBlock: {cidr: 198.51.100.0/24}}]}]
        monitoring: {serviceMonitor: {enabled: true, labels: {release: kps}}, rules: {enabled: true}, dashboard: {enabled: true}}
        """;

    private const string External = """
        mode: distributed
        persistence: {shared: true, storageClass: nfs}
        config: {existingConfigMap: mine}
        postgres: {externalUrl: "postgres://egret@db.example/egret?sslmode=require", passwordSecret: {name: db}}
        redis: {externalUrl: "rediss://redis.example:6379"}
        """;

    [Theory]
    [InlineData("service.type=ClusterIP", true)]
    [InlineData("service.type=LoadBalancer", false)]
    [InlineData("service.type=NodePort,ingress.enabled=true,ingress.host=egret.example", true)]
    [InlineData("service.type=NodePort,service.plainHttp=true", true)]
    [InlineData("service.plainHttp=false", false)]
    public async Task Pods_serve_plain_http_only_behind_an_ingress_or_within_the_cluster(string values, bool plain)
    {
        var manifests = await ChildProcess.RunAsync(
            Prerequisite.Program("helm"), "template", Repository.PathOf("charts/egret"), "--set", values);

        Assert.Equal(plain, manifests.Contains("--plain-http", StringComparison.Ordinal));
    }

    [Theory, Slow]
    [InlineData("", "egret-0", "egret-data")]
    [InlineData(External, "egret-recorder-1", "egret-data")]
    [InlineData(Everything, "egret-watsor-0", null)]
    public async Task Install_upgrade_and_uninstall_pass_restricted_security_and_keep_secrets_and_volumes(
        string values, string pod, string? claim)
    {
        using var release = await Release.PrepareAsync(server);
        var (client, space) = (release.Client, release.Namespace);
        if (values == Everything)
            await DefineOperatorKindsAsync(client);

        Assert.Contains($"kubectl -n {space} get secret egret", await release.ApplyAsync(values));
        var secrets = await GeneratedAsync(release);
        await release.ApplyAsync(values + "\ntracker: {replicas: 3}\nallInOne: {podAnnotations: {a: b}}");
        var otherMode = await Record.ExceptionAsync(() => release.ApplyAsync(values is "" ? "mode: distributed" : ""));

        Assert.Contains("mode: this release is", otherMode?.Message);
        Assert.Equal(secrets, await GeneratedAsync(release));
        Assert.Equal(5, (await release.SecretAsync()).Values.Distinct().Count(secret => secret.Length == 32));
        var pods = await release.PodsAsync();
        Assert.Contains(pod, pods);
        foreach (var each in pods.Values)
        {
            await client.CoreV1.CreateNamespacedPodAsync(each, space, dryRun: "All");
            Assert.True(each.Spec.Containers.Single().SecurityContext.ReadOnlyRootFilesystem);
        }

        Assert.All(
            (await client.AppsV1.ListNamespacedStatefulSetAsync(space)).Items,
            set => Assert.Equal("Retain", set.Spec.PersistentVolumeClaimRetentionPolicy.WhenDeleted),
            throwIfEmpty: values is not "");
        // The level is really enforced.
        pods[pod].Spec.SecurityContext.SeccompProfile = null;
        var refusal = await Assert.ThrowsAsync<HttpOperationException>(
            () => client.CoreV1.CreateNamespacedPodAsync(pods[pod], space, dryRun: "All"));
        Assert.Contains("violates PodSecurity", refusal.Response.Content);

        var kept = await release.SecretAsync();
        await release.UninstallAsync();
        Assert.Empty(await release.PodsAsync());
        Assert.Equal(
            claim,
            (await client.CoreV1.ListNamespacedPersistentVolumeClaimAsync(space)).Items
                .SingleOrDefault(each => each.Metadata.DeletionTimestamp is null)?.Name());
        await release.ApplyAsync(values);
        Assert.Equal(kept, await release.SecretAsync());
    }

    [Fact, Slow]
    public async Task Only_detectors_take_a_gpu_and_no_account_reaches_past_its_own_config()
    {
        using var release = await Release.PrepareAsync(server);
        await DefineOperatorKindsAsync(release.Client);
        await release.ApplyAsync(Everything);

        var pods = (await release.PodsAsync()).Values;
        var detector = Assert.Single(pods, pod => pod.Spec.Containers[0].Resources.Limits?.ContainsKey("nvidia.com/gpu") == true);
        Assert.Equal("egret-detector-0", detector.Name());
        Assert.Equal("registry.example:5000/egret:0.1.0-cuda", detector.Spec.Containers[0].Image);
        Assert.Equal(["gpu", "site"], detector.Spec.NodeSelector.Keys.Order());

        async Task<bool> MayAsync(string account, string verb, string resource, string? name) =>
            (await release.Client.AuthorizationV1.CreateSubjectAccessReviewAsync(new()
            {
                Spec = new()
                {
                    User = $"system:serviceaccount:{release.Namespace}:{account}",
                    ResourceAttributes = new()
                    {
                        NamespaceProperty = release.Namespace,
                        Verb = verb,
                        Resource = resource,
                        Name = name,
                    },
                },
            })).Status.Allowed;
        await Eventually.TrueAsync(() => MayAsync("egret", "watch", "configmaps", "egret-built"));
        Assert.False(await MayAsync("egret", "update", "configmaps", "egret-built"));
        Assert.False(await MayAsync("egret", "list", "configmaps", null));
        Assert.False(await MayAsync("egret", "get", "secrets", "egret"));
        Assert.False(await MayAsync("egret-gitops", "get", "secrets", "egret"));
        Assert.False(await MayAsync("egret-gitops", "create", "secrets", null));
    }

    [Theory]
    [InlineData("mode=cluster", "mode")]
    [InlineData("persistance.size=1Ti", "persistance")]
    [InlineData("persistence.size=500GB", "persistence/size")]
    [InlineData("recorder.replica=3", "replica")]
    [InlineData("gateway.replicas=-1", "gateway/replicas")]
    [InlineData("decoder.resources.limits.memory=1GB", "decoder/resources/limits/memory")]
    [InlineData("image.repository=egret:0.1.0", "image/repository")]
    [InlineData("ingress.enabled=true", "ingress.host")]
    [InlineData("gitops.enabled=true", "gitops.url")]
    [InlineData("config.inline=x,config.existingConfigMap=y", "config.existingConfigMap, config.inline")]
    [InlineData("redis.externalUrl=redis://cache", "redis.externalUrl: it has no effect")]
    [InlineData("mode=distributed,persistence.existingClaim=x", "persistence.existingClaim")]
    [InlineData("mode=distributed,detector.autoscaling.minReplicas=9", "detector.autoscaling.minReplicas")]
    [InlineData("mode=distributed,postgres.externalUrl=postgres://egret:hunter2@db/egret", "postgres.externalUrl: it holds")]
    public async Task A_wrong_value_is_refused_by_its_key(string setting, string key)
    {
        using var helm = new ChildProcess(Prerequisite.Program("helm"), ["template", Release.Chart, "--set", setting]);

        Assert.Equal(1, await helm.WaitForExitAsync());
        // Helm 3 and 4 write a path differently.
        Assert.Contains(key.Replace('/', '.'), helm.Errors.Replace('/', '.'));
        Assert.DoesNotContain("hunter2", helm.Log);
    }

    private static async Task<List<string>> GeneratedAsync(Release release) =>
    [
        .. (await release.Client.CoreV1.ListNamespacedSecretAsync(release.Namespace, labelSelector: "app.kubernetes.io/name"))
            .Items.Where(secret => secret.Data is not null).Select(secret => KubernetesJson.Serialize(secret.Data)),
    ];

    /// <summary>The Prometheus operator's kinds by name only, so the server takes any fields in them.</summary>
    private static async Task DefineOperatorKindsAsync(Kubernetes client)
    {
        var known = (await client.ApiextensionsV1.ListCustomResourceDefinitionAsync()).Items;
        foreach (var kind in ((string[])["ServiceMonitor", "PrometheusRule"]).Except(known.Select(each => each.Spec.Names.Kind)))
        {
            var plural = $"{kind.ToLowerInvariant()}s";
            var made = await client.ApiextensionsV1.CreateCustomResourceDefinitionAsync(
                KubernetesYaml.Deserialize<V1CustomResourceDefinition>($"""
                    metadata:
                      name: {plural}.monitoring.coreos.com
                    spec:
                      group: monitoring.coreos.com
                      scope: Namespaced
                      names:
                        kind: {kind}
                        plural: {plural}
                      versions:
                        - name: v1
                          served: true
                          storage: true
                          schema:
                            openAPIV3Schema:
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                    """));
            await Eventually.TrueAsync(async () => (await client.ApiextensionsV1.ReadCustomResourceDefinitionAsync(made.Name()))
                .Status.Conditions?.Any(condition => condition is { Type: "Established", Status: "True" }) == true);
        }
    }
}
