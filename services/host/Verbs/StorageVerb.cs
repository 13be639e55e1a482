using System.CommandLine;
using Egret.Platform;
using Egret.Recorder.Retention;

namespace Egret.Host.Verbs;

/// <summary>Works on the data folder, so it needs no password, and Egret may be running or not.</summary>
internal static class StorageVerb
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    public static Command Create()
    {
        var data = SharedOptions.Data("data");
        data.Recursive = true;
        var ids = new Argument<string[]>("ID") { Description = "As 'egret storage' lists it.", Arity = ArgumentArity.OneOrMore };
        var confirm = new Command("confirm", "Lets a held deletion go ahead.") { ids };
        var command = new Command("storage", "Lists the deletions in bulk that wait for an admin.") { data, confirm };
        command.SetAction(parsed => List(new(new(parsed.GetRequiredValue(data)))));
        confirm.SetAction(
            (parsed, ct) => ConfirmAsync(new(new(parsed.GetRequiredValue(data))), parsed.GetRequiredValue(ids), ct));
        return command;
    }

    private static void List(HeldFiles files)
    {
        var held = files.List();
        foreach (var deletion in held)
            Console.WriteLine($"{deletion.Id}  {deletion.Message}");
        Console.WriteLine(held.Count == 0 ? "No deletion is held." : "To let one go ahead, run: egret storage confirm ID");
    }

    private static async Task ConfirmAsync(HeldFiles files, string[] ids, CancellationToken ct)
    {
        if (ids.Except(files.List().Select(held => held.Id)).FirstOrDefault() is { } unknown)
            throw new UserErrorException($"No deletion with the id '{unknown}' is held. To list them, run: egret storage");
        files.Confirm(ids);
        for (var until = DateTime.UtcNow + Patience; files.IsWaiting && DateTime.UtcNow < until;)
            await Task.Delay(TimeSpan.FromSeconds(0.2), ct);
        Console.WriteLine(files.IsWaiting
            ? "Confirmed. Egret has not read that yet, and will when it next runs."
            : "Confirmed. The deletion goes ahead.");
    }
}
