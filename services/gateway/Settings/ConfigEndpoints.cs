using System.Text;
using Egret.Config;
using Egret.Config.Schema;
using Egret.Editing;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Gateway.Settings;

internal static class ConfigEndpoints
{
    private const int LargestBytes = 1 << 20;

    private static readonly Lazy<string> Schema = new(() => ConfigSchema.Create().ToJsonString(ConfigJson.Options));
    private static readonly Query Revision = Query.Text(
        "revision", "The one that the edit starts from. 412 if the file has another.");

    private static readonly Query Deletions = Query.Flag(
        "deletions", "Whether a check also works out what the edit would delete in bulk.");

    public static void MapConfigEditing(this IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup("/api/config").WithTags("Settings");
        api.MapGet("/schema.json", () => TypedResults.Text(Schema.Value, "application/json"))
            .Describe("The JSON Schema of the config.").Gives("application/json");
        api.MapGet("/raw", GetRaw).Describe("The file's text, with placeholders for its secrets.").Gives("text/plain");
        api.MapGet("/file", (ConfigEditor editor) => EditableFile.Of(editor.Read()))
            .Describe("The file's text, values and problems, and whether it can be saved.");
        api.MapPost("/check", (HttpRequest request, ConfigEditor editor) => EditTextAsync(request, editor, dryRun: true))
            .Describe("The problems and the diff of the YAML in the body. Nothing is saved.", Revision, Deletions);
        api.MapPost("/save", (HttpRequest request, ConfigEditor editor) => EditTextAsync(request, editor, dryRun: false))
            .Describe("Saves the YAML in the body, and applies it.", Revision);
        api.MapPut("/set", SetAsync).Describe("Changes keys, saves the file and applies it.").Takes<SetRequest>();
    }

    private static ContentHttpResult GetRaw(HttpResponse response, ConfigEditor editor)
    {
        var file = editor.Read();
        response.Headers.ETag = $"\"{file.Revision}\"";
        return TypedResults.Text(file.Text, "text/plain", Encoding.UTF8);
    }

    private static async Task<Results<Ok<EditOutcome>, ProblemHttpResult>> EditTextAsync(
        HttpRequest request, ConfigEditor editor, bool dryRun)
    {
        var bytes = new byte[LargestBytes + 1];
        var count = await request.Body.ReadAtLeastAsync(bytes, bytes.Length, false, request.HttpContext.RequestAborted);
        if (count > LargestBytes)
        {
            throw new HttpErrorException(
                StatusCodes.Status413PayloadTooLarge, "The YAML may have 1 MiB at most. Edit the file itself.");
        }

        if (count == 0 && !dryRun)
            throw HttpError.BadRequest("The body must be the config's YAML.");
        if (!System.Text.Unicode.Utf8.IsValid(bytes.AsSpan(0, count)))
            throw HttpError.BadRequest("The YAML must be sent as UTF-8.");
        var text = Encoding.UTF8.GetString(bytes, 0, count);
        var query = new QueryReader(request);
        return await EditAsync(
            request, editor, file => file.Draft(text), query.Text(Revision.Name), dryRun, query.Flag(Deletions.Name) == true);
    }

    private static async Task<Results<Ok<EditOutcome>, ProblemHttpResult>> SetAsync(HttpRequest request, ConfigEditor editor)
    {
        var body = await JsonBody.ReadAsync<SetRequest>(request, SetRequest.Example, LargestBytes);
        var changes = body.With(request.Query);
        return await EditAsync(
            request, editor, file => file.Draft(changes), body.Revision, body.DryRun == true, body.Deletions == true);
    }

    private static async Task<Results<Ok<EditOutcome>, ProblemHttpResult>> EditAsync(
        HttpRequest request,
        ConfigEditor editor,
        Func<ConfigSnapshot, ConfigDraft> edit,
        string? revision,
        bool dryRun,
        bool withDeletions)
    {
        revision ??= request.GetTypedHeaders().IfMatch is [{ Tag.Value: ['"', .. var tag, '"'] }] ? tag : null;
        var context = request.HttpContext;
        var user = dryRun ? null : context.User.Identity?.Name ?? "Someone";
        var (file, draft, saved) = await editor.EditAsync(edit, revision, user, context.RequestAborted);
        var outcome = new EditOutcome(
            draft.IsValid,
            !draft.IsValid ? ConfigReplyText.Explain(draft)
                : saved ? "The config is saved."
                : dryRun ? "The config is valid."
                : ConfigReplyText.Explain(file.ReadOnly),
            saved ? editor.Read().Revision : file.Revision,
            FileProblem.Of(draft),
            draft.Patch?.Text,
            draft.Patch?.HidesSecrets == true,
            saved ? editor.NeedRestart : [],
            dryRun && withDeletions && draft.Config is { } config
                ? await context.RequestServices.GetRequiredService<DeletionPreview>().OfAsync(config, context.RequestAborted)
                : []);
        if (saved || dryRun)
            return TypedResults.Ok(outcome);

        var refusal = (ProblemHttpResult)HttpError.Result(
            draft.IsValid ? StatusCodes.Status409Conflict : StatusCodes.Status400BadRequest, outcome.Message);
        var more = refusal.ProblemDetails.Extensions;
        (more["problems"], more["diff"], more["diff_hides_secrets"]) = (outcome.Problems, outcome.Diff, outcome.DiffHidesSecrets);
        return refusal;
    }
}
