using System.CommandLine;
using Egret.ClipApi;
using Egret.Cluster;
using Egret.Gateway.SignIn;
using Egret.Platform;
using Egret.Store;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Host.Verbs;

/// <summary>Works on the database itself, so it needs no password, and Egret may be running or not.</summary>
internal static class UsersVerb
{
    private static readonly Option<string> Data = SharedOptions.Data("data");
    private static readonly Argument<string> Name = new("NAME") { Description = "The user's name." };

    private static readonly Option<string> Role = new("--role")
    {
        Description = "admin, viewer, or a role under auth.roles.",
        DefaultValueFactory = _ => "viewer",
    };

    private static readonly Option<string[]> Cameras = new("--camera")
    {
        Description = "A camera that the user may see, given once for each. Absent: all that the role has.",
        HelpName = "NAME",
    };

    private static readonly Option<bool> FromInput = new("--password-stdin")
    {
        Description = "Reads the password from standard input. Otherwise one is made, and printed.",
    };

    private static readonly Option<bool> KeepTokens = new("--keep-tokens")
    {
        Description = "Leaves the API tokens, clip keys and links that they made in force.",
    };

    public static Command Create()
    {
        Data.Recursive = true;
        return new("users", "Manages the people who may sign in, and resets passwords.")
        {
            Data,
            Doing(new("list", "Lists the users."), ListAsync),
            Doing(new("add", "Adds a user.") { Name, Role, Cameras, FromInput }, AddAsync),
            Doing(new("set", "Replaces a user's role and cameras.") { Name, Role, Cameras }, SetAsync),
            Doing(
                new("reset", "Gives a user a new password, and ends their sessions and all that they made.")
                {
                    Name, FromInput, KeepTokens,
                },
                ResetAsync),
            Doing(
                new("remove", "Removes a user, with the API tokens, clip keys and links that they made.") { Name },
                async (parsed, users, ct) =>
                    Tell(await users.RemoveAsync(parsed.GetRequiredValue(Name), ct), "The user is removed.")),
        };
    }

    private static async Task ListAsync(ParseResult parsed, UserService users, CancellationToken ct)
    {
        foreach (var user in await users.ListAsync(ct))
            Console.WriteLine(Describe(user));
    }

    private static Task AddAsync(ParseResult parsed, UserService users, CancellationToken ct) => WithPasswordAsync(
        parsed,
        async password => await Console.Error.WriteLineAsync(Describe(
            await users.AddAsync(parsed.GetRequiredValue(Name), password, parsed.GetValue(Role), CamerasIn(parsed), ct))));

    private static async Task SetAsync(ParseResult parsed, UserService users, CancellationToken ct)
    {
        var (user, revoked) =
            await users.SetRightsAsync(parsed.GetRequiredValue(Name), parsed.GetRequiredValue(Role), CamerasIn(parsed), ct);
        Console.WriteLine(Describe(user));
        Tell(revoked, "The role is set.");
    }

    private static Task ResetAsync(ParseResult parsed, UserService users, CancellationToken ct) => WithPasswordAsync(
        parsed,
        async password => Tell(
            await users.SetPasswordAsync(parsed.GetRequiredValue(Name), password, parsed.GetValue(KeepTokens), ct),
            "The password is set."));

    private static void Tell(Revoked revoked, string change)
    {
        if (revoked.Names.Count > 0)
            Console.Error.WriteLine(revoked.After(change));
    }

    private static async Task WithPasswordAsync(ParseResult parsed, Func<string, Task> save)
    {
        if (parsed.GetValue(FromInput))
        {
            await save((await Console.In.ReadLineAsync() ?? "").TrimStart('\uFEFF'));
            return;
        }

        var password = UserService.NewPassword();
        await save(password);
        await Console.Error.WriteLineAsync("The password is shown only this once:");
        Console.WriteLine(password);
    }

    private static string[]? CamerasIn(ParseResult parsed) => parsed.GetValue(Cameras) is [_, ..] given ? given : null;

    private static string Describe(User user) => $"{user.Username}  {user.Role}  " + user switch
    {
        { Cameras: [] } => "no camera",
        { Cameras: { } cameras } => string.Join(", ", cameras),
        { Role: "admin" or "viewer" } => "every camera",
        _ => "the cameras of that role in auth.roles",
    };

    private static Command Doing(Command command, Func<ParseResult, UserService, CancellationToken, Task> work)
    {
        command.SetAction(async (parsed, ct) =>
        {
            var data = new DataFolder(parsed.GetRequiredValue(Data));
            var services = new ServiceCollection().AddSingleton(data).AddSingleton(TimeProvider.System);
            if (ClusterSettings.FromEnvironment.Postgres is { } postgres)
                services.UsePostgres(postgres);
            // A password set in a new database would seem to work, and open nothing.
            else if (!File.Exists(data.PathOf("egret.db")))
                throw new UserErrorException($"{data.Root} holds no egret.db. Name the server's folder with --data.");
            await using var provider = services.AddUsers().AddStores().BuildServiceProvider();
            try
            {
                await work(parsed, provider.GetRequiredService<UserService>(), ct);
            }
            catch (HttpErrorException refusal)
            {
                throw new UserErrorException(refusal.Message);
            }
        });
        return command;
    }
}
