using System.Text.Json;
using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Editing;
using Egret.Gateway.Playback;

namespace Egret.Gateway.Settings;

/// <param name="Severity">error or warning.</param>
/// <param name="Line">From 1, or 0 for the whole file.</param>
internal sealed record FileProblem(string Severity, string File, int Line, string Key, string Message)
{
    public static IReadOnlyList<FileProblem> Of(ConfigDraft draft) =>
        [.. draft.Problems.Select(
            each => new FileProblem(ConfigReplyText.Of(each.Severity)!, each.File, each.Line, each.Key, each.Message))];
}

/// <param name="Syntax">native, watsor, doods or broken.</param>
/// <param name="ReadOnly">file, built, config_map or flag; null if it can be saved.</param>
/// <param name="Values">What the file sets. Null unless its syntax is native.</param>
internal sealed record EditableFile(
    string Name,
    string Revision,
    string Syntax,
    string? ReadOnly,
    string Text,
    JsonNode? Values,
    IReadOnlyList<FileProblem> Problems)
{
    public static EditableFile Of(ConfigSnapshot file) => new(
        file.Name,
        file.Revision,
        ConfigReplyText.Of(file.Syntax)!,
        ConfigReplyText.Of(file.ReadOnly),
        file.Text,
        file.Values,
        FileProblem.Of(file.Draft(file.Text)));
}

/// <param name="Success">Whether the edit is valid.</param>
/// <param name="Revision">The file's, now.</param>
/// <param name="Diff">Null unless the edit is valid.</param>
/// <param name="Deletions">What saving it would hold for an admin, if the check was asked for that.</param>
internal sealed record EditOutcome(
    bool Success,
    string Message,
    string Revision,
    IReadOnlyList<FileProblem> Problems,
    string? Diff,
    bool DiffHidesSecrets,
    IReadOnlyList<string> NeedRestart,
    IReadOnlyList<HeldDeletionJson> Deletions);

internal static class ConfigReplyText
{
    public static string? Of(Enum? value) => value is null ? null : JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    public static string Explain(ReadOnlyCause? cause) => cause switch
    {
        ReadOnlyCause.Built => "The config is built from other files, so it is not saved. Make this change in those.",
        ReadOnlyCause.ConfigMap =>
            "The config comes from a ConfigMap, so it is not saved. Make this change where that comes from.",
        _ => "The config is read-only, so it is not saved. Commit the diff instead.",
    };

    public static string Explain(ConfigDraft draft) =>
        string.Join(" ", draft.Problems.Where(problem => problem.Severity == ProblemSeverity.Error).Take(3));
}
