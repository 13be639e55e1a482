using System.CommandLine;
using Egret.Dialects;
using Egret.Docs;
using Egret.Platform;

namespace Egret.Host.Verbs;

internal static class DocsVerb
{
    public static Command Create()
    {
        static Option<bool> Flag(string name, string description, params string[] aliases) =>
            new(name, aliases) { Description = description };
        var paths = new Argument<string[]>("PATH")
        {
            Description = "Markdown files, or folders of them.",
            DefaultValueFactory = _ => ["docs"],
        };
        (Option<bool> Flag, DocsMode Mode)[] modes =
        [
            (Flag("--inject", "Adds instructions to the examples that have none."), DocsMode.Inject),
            (Flag("--regenerate", "Renews the instructions that are there."), DocsMode.Regenerate),
            (Flag("--check", "Exits with 1 if instructions are stale, or an example fails config check."), DocsMode.Check),
        ];
        var dryRun = Flag("--dry-run", "Prints the diff, and writes nothing.");
        var outDir =
            new Option<string?>("--outdir") { Description = "Writes a copy of everything here instead.", HelpName = "DIR" };
        var format = new Option<DocsFormat?>("--format")
        {
            Description = "The form of new instructions. Absent: docusaurus in MDX, and else github.",
            HelpName = "github|docusaurus",
        };
        var whole = Flag("--whole", "With --check, a camera in an example may not leave out its input.");
        var verbose = Flag("--verbose", "Says what is skipped or unchanged, and why.", "-v");

        var command = new Command(
            "docs", "Gives YAML examples in Markdown the matching steps for the settings pages. Without a mode, previews them.")
        {
            paths, modes[0].Flag, modes[1].Flag, modes[2].Flag, dryRun, outDir, format, whole, verbose,
        };
        command.SetAction(parsed =>
        {
            var options = new DocsOptions(modes.Where(each => parsed.GetValue(each.Flag)).ToList() switch
            {
                [] => DocsMode.Preview,
                [var only] => only.Mode,
                _ => throw new UserErrorException("Choose one of --inject, --regenerate and --check."),
            })
            {
                Format = parsed.GetValue(format),
                DryRun = parsed.GetValue(dryRun),
                OutDir = parsed.GetValue(outDir),
                Whole = parsed.GetValue(whole),
                Verbose = parsed.GetValue(verbose),
                Dialects = KnownDialects.All,
            };
            if (options is { Mode: DocsMode.Preview or DocsMode.Check } and ({ DryRun: true } or { OutDir: not null }))
                throw new UserErrorException("--dry-run and --outdir go with --inject or --regenerate.");
            if (options is { Whole: true, Mode: not DocsMode.Check })
                throw new UserErrorException("--whole goes with --check.");
            return new DocsCommand(options, Console.Out).Run(parsed.GetRequiredValue(paths)) ? 0 : 1;
        });
        return command;
    }
}
