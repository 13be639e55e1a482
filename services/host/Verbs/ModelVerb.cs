using System.CommandLine;
using Egret.Detector.Models;

namespace Egret.Host.Verbs;

internal static class ModelVerb
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "Name it in EGRET_MODELS to use the model from there." };
        var fetch = new Command("fetch", "Downloads the default model, for a machine that has no network.") { folder };
        fetch.SetAction(
            async (parsed, ct) =>
                Console.WriteLine(await ModelFinder.ForDefault(parsed.GetRequiredValue(folder)).FindAsync(ct)));
        return new("model", "Detection models.") { fetch };
    }
}
