using System.CommandLine;
using Egret.ImageZmq;

namespace Egret.Host.Verbs;

internal static class HubVerb
{
    public static Command Create()
    {
        var keys = new Command("keys", "Makes a pair of keys for CURVE encryption.");
        keys.SetAction(_ =>
        {
            // In a config file, a brace would be taken for the start of a variable.
            (string Public, string Secret) pair;
            do
                pair = Curve.NewKeys();
            while ((pair.Public + pair.Secret).AsSpan().ContainsAny('{', '}'));
            Console.WriteLine($"secret_key: '{pair.Secret}'");
            Console.WriteLine($"public_key: '{pair.Public}'");
        });
        return new("hub", "Helps to set up the hub for edge nodes.") { keys };
    }
}
