using System.CommandLine;
using Egret.ConfigBuilder;
using Egret.Dialects;

namespace Egret.Host.Verbs;

/// <summary>The options that <c>config build</c> and <c>config follow</c> share.</summary>
internal sealed class ConfigBuildOptions
{
    private readonly Option<string?> output = Text(
        "--out", "FILE", "The file to write: the config, or with --configmap, its manifest.");
    private readonly Option<string?> configMap = Text(
        "--configmap", "NAME", "Makes a ConfigMap of this name, with the key config.yaml.");
    private readonly Option<string?> space = Text("--namespace", "NAME", "Its namespace. Absent: the kubeconfig's.");
    private readonly Option<bool> apply = new("--apply")
    {
        Description = "Writes the ConfigMap, and its Secret, to the cluster.",
    };
    private readonly Option<string?> kubeconfig = Text(
        "--kubeconfig", "FILE", "Absent: KUBECONFIG, ~/.kube/config or the pod's account.");
    private readonly Option<string?> secrets = Text("--secrets", "A,B_*", "Variables that stay references, and go to a Secret.");
    private readonly Option<string?> secretOut = Text("--secret-out", "FILE", "The file to write that Secret's manifest to.");

    public static Option<string?> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public ConfigBuildOptions(Command command)
    {
        foreach (var option in (Option[])[output, configMap, space, apply, kubeconfig, secrets, secretOut])
            command.Add(option);
    }

    public BuildOptions Read(ParseResult parsed) => new()
    {
        Out = parsed.GetValue(output),
        ConfigMap = parsed.GetValue(configMap),
        Namespace = parsed.GetValue(space),
        Apply = parsed.GetValue(apply),
        Kubeconfig = parsed.GetValue(kubeconfig),
        Secrets = parsed.GetValue(secrets)?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            ?? [],
        SecretOut = parsed.GetValue(secretOut),
        Dialects = KnownDialects.All,
    };
}
