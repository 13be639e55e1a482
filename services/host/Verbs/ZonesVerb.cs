using System.CommandLine;
using Egret.Config;
using Egret.Dialects.Watsor;
using Egret.Platform;

namespace Egret.Host.Verbs;

internal static class ZonesVerb
{
    public static Command Create()
    {
        var file = new Argument<string?>("MASK")
        {
            Description = "A PNG whose opaque areas are zones.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var named = new Option<string?>("--mask", "-m")
        {
            Description = "The same, as Watsor's tool takes it.",
            HelpName = "MASK",
        };
        var picture = new Option<string?>("--picture")
        {
            Description = "The picture to draw on. Absent: the mask's own.",
            HelpName = "FILE",
        };
        var output = new Option<string>("--out")
        {
            Description = "The PNG or JPEG to write.",
            HelpName = "FILE",
            DefaultValueFactory = _ => "zones.png",
        };
        var command = new Command("zones", "Draws a mask's numbered zones onto a picture.") { file, named, picture, output };
        command.SetAction(parsed =>
        {
            var path = parsed.GetValue(file) ?? parsed.GetValue(named)
                ?? throw new UserErrorException("Name a mask: egret zones porch.png.");
            var (background, target) = (parsed.GetValue(picture) ?? path, parsed.GetRequiredValue(output));
            var problems = new ProblemList();
            var mask = ZoneMask.Load(path, new(path), problems) ?? throw new UserErrorException(problems.ToList()[0].ToString());
            if (Path.GetFullPath(target) == Path.GetFullPath(path) || Path.GetFullPath(target) == Path.GetFullPath(background))
                throw new UserErrorException($"{target} would be overwritten. Name another file with --out.");
            ZonesPicture.Write(mask, background, target);
            foreach (var (index, zone) in mask.Zones.Index())
                Console.WriteLine($"{index + 1}: {ZoneMask.NameOf(index + 1)}, centred at {zone.Centre.X},{zone.Centre.Y}");
            Console.WriteLine($"Wrote {target}");
        });
        return command;
    }
}
