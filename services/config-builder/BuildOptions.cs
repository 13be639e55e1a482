using System.Text.RegularExpressions;
using Egret.Config;
using Egret.Platform;

namespace Egret.ConfigBuilder;

/// <summary>How a folder is built, and where the result goes.</summary>
public sealed partial record BuildOptions
{
    private const string NameRule = "takes a Kubernetes name: lower-case letters, digits, - and dots.";

    /// <summary>The file to write: the config, or with <see cref="ConfigMap"/>, its manifest.</summary>
    public string? Out { get; init; }

    public string? ConfigMap { get; init; }

    public string? Namespace { get; init; }

    /// <summary>Whether the ConfigMap and its Secret are written to the cluster.</summary>
    public bool Apply { get; init; }

    /// <summary>Absent: KUBECONFIG, ~/.kube/config, or the pod's service account.</summary>
    public string? Kubeconfig { get; init; }

    /// <summary>The variables that stay references. A * stands for any characters.</summary>
    public IReadOnlyList<string> Secrets { get; init; } = [];

    /// <summary>The file to write the Secret's manifest to.</summary>
    public string? SecretOut { get; init; }

    /// <summary>The commit that the folder is at, to be recorded with the result.</summary>
    public string? Commit { get; init; }

    public Func<string, string?> Variable { get; init; } = Environment.GetEnvironmentVariable;

    public IReadOnlyList<Dialect> Dialects { get; init; } = [];

    internal bool WritesSecret => Apply || SecretOut is not null;

    internal void Check()
    {
        var fault = this switch
        {
            { ConfigMap: null } when WritesSecret || Namespace is not null =>
                "--apply, --namespace and --secret-out need --configmap NAME.",
            { SecretOut: not null, Secrets: [] } => "--secret-out needs --secrets, which names the variables that go into it.",
            { SecretOut: not null } when SecretOut == Out => "--secret-out and --out must be different files.",
            { ConfigMap: { } name } when !ObjectName().IsMatch(name) => $"--configmap {NameRule}",
            { Namespace: { } name } when !ObjectName().IsMatch(name) => $"--namespace {NameRule}",
            { Commit: not null } when !CommitName().IsMatch(Commit) =>
                "--commit takes a hash or a tag: letters, digits and . _ / -.",
            _ => null,
        };
        if (fault is not null)
            throw new UserErrorException(fault);
    }

    [GeneratedRegex(@"\A[a-z0-9]([a-z0-9.-]{0,251}[a-z0-9])?\z")]
    private static partial Regex ObjectName();

    [GeneratedRegex(@"\A[\w./-]{1,128}\z")]
    private static partial Regex CommitName();
}
