using System.CommandLine;
using Egret.Edge;
using Egret.Host.Serving;
using Egret.Host.Verbs;
using Egret.Platform;

NativeHeap.Limit();
var root = new RootCommand("Egret records cameras, tells you when something matters, and finds the clip.")
{
    DemoVerb.Create(),
    ServeVerb.Create(),
    AnalyzeVerb.Create(),
    ModelVerb.Create(),
    ConfigVerb.Create(),
    ZonesVerb.Create(),
    HubVerb.Create(),
    DocsVerb.Create(),
    ImportVerb.Create(),
    DoctorVerb.Create(),
    StorageVerb.Create(),
    ClusterVerbs.Nodes(),
    ClusterVerbs.Drain(),
    MigrateVerb.Create(),
    UsersVerb.Create(),
    KeysVerb.Create(),
    EdgeCommand.Define(new("edge")),
    WorkerVerb.Create(),
};

try
{
    // The host stops on a signal by itself, and takes the time that closing recordings needs.
    return await root.Parse(args).InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (UserErrorException error)
{
    await Console.Error.WriteLineAsync($"egret: {error.Message}");
    return 1;
}
