using System.CommandLine;
using Egret.Host.Serving;
using Egret.Platform;
using Egret.Recorder.Import;

namespace Egret.Host.Verbs;

internal static class ImportVerb
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "The folder that Frigate knows as /media/frigate, or the one above.",
        };
        var database = SharedOptions.Text("--database", "FILE", "frigate.db, if it is not in DIR or DIR/config.");
        var data = SharedOptions.Data("data");

        var frigate = new Command("frigate", "Copies Frigate's events and recordings. Run it again to fetch what is new.")
        {
            folder, database, data,
        };
        frigate.SetAction(async (parsed, ct) =>
        {
            var target = new DataFolder(parsed.GetRequiredValue(data));
            var import = new FrigateImport(parsed.GetRequiredValue(folder), parsed.GetValue(database), target);
            using var dataLock = DataLock.Take(target);
            return await import.RunAsync(Console.Out, ct) ? 0 : 1;
        });
        return new("import", "Brings over what another recorder has stored.") { frigate };
    }
}
