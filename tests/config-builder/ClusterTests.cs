using System.Text;
using Egret.Config;
using Egret.ConfigBuilder.Git;
using Egret.Platform;
using k8s;
using k8s.Models;
using Microsoft.Extensions.Logging.Abstractions;

namespace Egret.ConfigBuilder.Tests;

[Slow]
public sealed class ClusterTests(ApiServer server) : IClassFixture<ApiServer>, IDisposable
{
    private readonly Site site = new();

    public void Dispose() => site.Dispose();

    [Fact]
    public async Task Apply_creates_then_updates_and_leaves_other_keys_alone()
    {
        var core = (await server.ClientAsync()).CoreV1;
        var options = Applying("plain");
        Assert.Equal("adds door\n", (await site.BuildAsync(options, diff: true)).Output);
        var map = await core.ReadNamespacedConfigMapAsync("plain", "default");
        map.Data["other"] = "kept";
        await core.ReplaceNamespacedConfigMapAsync(map, "plain", "default");
        site.Camera("gate", "rtsp_url: rtsp://gate/1");

        Assert.Equal("adds gate\n", (await site.BuildAsync(options with { Commit = "abc123" }, diff: true)).Output);

        map = await core.ReadNamespacedConfigMapAsync("plain", "default");
        Assert.Equal(((await site.BuildAsync()).Output, "kept"), (map.Data["config.yaml"], map.Data["other"]));
        Assert.Equal("abc123", map.Metadata.Annotations["egret/commit"]);
    }

    [Fact]
    public async Task Secrets_go_to_a_secret_with_the_examples_permissions_and_egret_joins_them_again()
    {
        var client = await server.ClientAsync();
        await client.CoreV1.CreateNamespaceAsync(new() { Metadata = new() { Name = "limited" } });
        var rbac = KubernetesYaml.LoadAllFromString(File.ReadAllText(Repository.PathOf("deploy/gitops/cluster/rbac.yml")));
        await client.RbacAuthorizationV1.CreateNamespacedRoleAsync(rbac.OfType<V1Role>().Single(), "limited");
        await client.RbacAuthorizationV1.CreateNamespacedRoleBindingAsync(rbac.OfType<V1RoleBinding>().Single(), "limited");
        var options = Applying("egret-config") with
        {
            Kubeconfig = server.Kubeconfig(ApiServer.Builder, "limited"),
            Secrets = ["DOOR_URL"],
        };

        // The server learns of a new role a moment later.
        await Eventually.TrueAsync(async () => await Record.ExceptionAsync(() => site.BuildAsync(options)) is null);
        site.Variables["DOOR_URL"] = "rtsp://viewer:p@#'\"{{@door/1";
        await site.BuildAsync(options);

        var yaml = (await client.CoreV1.ReadNamespacedConfigMapAsync("egret-config", "limited")).Data["config.yaml"];
        var secret = await client.CoreV1.ReadNamespacedSecretAsync("egret-config", "limited");
        Assert.DoesNotContain("viewer", yaml);
        var config = ConfigFile.Parse(yaml, environment: new()
        {
            Variable = name => secret.Data.TryGetValue(name, out var bytes) ? Encoding.UTF8.GetString(bytes) : null,
        });
        Assert.Equal(site.Variables["DOOR_URL"], config.Config!.Cameras["door"].Ffmpeg.Inputs[0].Path.Reveal());
    }

    [Fact]
    public async Task Config_past_a_mebibyte_is_compressed_and_one_too_large_even_so_is_refused()
    {
        var core = (await server.ClientAsync()).CoreV1;
        site.Folder.Write("src/mqtt.yml", "mqtt: {client_id: '{{ FILLER }}'}");
        site.Variables["FILLER"] = new('a', 2 << 20);

        await site.BuildAsync(Applying("large"));

        var stored = await core.ReadNamespacedConfigMapAsync("large", "default");
        File.WriteAllBytes(site.Folder.PathOf("config.yaml"), stored.BinaryData["config.yaml"]);
        Assert.Equal(2 << 20, ConfigFile.Load(site.Folder.PathOf("config.yaml")).Config!.Mqtt!.ClientId.Length);

        site.Variables["FILLER"] = new Random(1).GetHexString(3 << 20);
        Assert.Contains(
            "even when compressed",
            (await Assert.ThrowsAsync<UserErrorException>(() => site.BuildAsync(Applying("large")))).Message);
        Assert.Equal(stored.ResourceVersion(), (await core.ReadNamespacedConfigMapAsync("large", "default")).ResourceVersion());

        site.Variables["FILLER"] = "small";
        await site.BuildAsync(Applying("large"));
        Assert.Null((await core.ReadNamespacedConfigMapAsync("large", "default")).BinaryData);
    }

    [Fact]
    public async Task Written_manifest_is_one_that_the_cluster_takes()
    {
        var core = (await server.ClientAsync()).CoreV1;
        var manifest = (await site.BuildAsync(site.Options with { ConfigMap = "written", Commit = "1234567" })).Output;

        var stored = await core.CreateNamespacedConfigMapAsync(
            KubernetesYaml.Deserialize<V1ConfigMap>(manifest, strict: true), "default");

        Assert.Equal((await site.BuildAsync()).Output, stored.Data["config.yaml"]);
    }

    [Theory]
    [InlineData("wrong", "default", false, "does not accept the credentials")]
    [InlineData(ApiServer.Builder, "default", false, "this user may not")]
    [InlineData(ApiServer.Admin, "nowhere", false, "there is no namespace nowhere")]
    [InlineData(ApiServer.Admin, "default", true, "cannot be reached")]
    public async Task Refusal_is_one_line_with_its_cause(string token, string space, bool closedPort, string expected)
    {
        await server.ClientAsync();
        var options = Applying("refused") with
        {
            Kubeconfig = server.Kubeconfig(token, space, closedPort ? Loopback.FreePort() : null),
        };

        Assert.Contains(expected, (await Assert.ThrowsAsync<UserErrorException>(() => site.BuildAsync(options))).Message);
    }

    [Fact]
    public async Task Follower_applies_good_commits_with_their_hash_and_a_bad_one_changes_nothing()
    {
        var core = (await server.ClientAsync()).CoreV1;
        using var follower = new GitFollower(
            new(new(site.Folder.Root), "live", "src"), Applying("followed"), TimeProvider.System, NullLogger.Instance);
        async Task<(bool, string, bool)> PollAsync()
        {
            var good = await follower.PollAsync(CancellationToken.None);
            var map = await core.ReadNamespacedConfigMapAsync("followed", "default");
            return (good, map.Metadata.Annotations["egret/commit"], map.Data["config.yaml"].Contains("gate"));
        }

        var first = await site.CommitAsync();
        Assert.Equal((true, first, false), await PollAsync());

        site.Camera("gate", "template: missing");
        await site.CommitAsync();
        Assert.Equal((false, first, false), await PollAsync());

        site.Camera("gate", "rtsp_url: rtsp://gate/1");
        var mended = await site.CommitAsync();
        Assert.Equal((true, mended, true), await PollAsync());
    }

    private BuildOptions Applying(string name) =>
        site.Options with { ConfigMap = name, Apply = true, Kubeconfig = server.Kubeconfig(ApiServer.Admin) };
}
