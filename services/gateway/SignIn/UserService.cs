using System.Security.Cryptography;
using Egret.Config;
using Egret.Gateway.Http;
using Egret.Platform;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Identity;

namespace Egret.Gateway.SignIn;

/// <param name="Cameras">Null: all that the role has.</param>
public sealed record User(string Username, string Role, IReadOnlyList<string>? Cameras);

/// <summary>The rules for managing users, for the API and the command line alike.</summary>
/// <remarks>A refusal is an <see cref="HttpErrorException"/>.</remarks>
public sealed class UserService
{
    public const int ShortestPassword = 12;

    private const int LongestName = 64;
    private const int MostUsers = 1000;

    // Without 0, O, 1, l and I, since people type it on phones. 16 of these hold 93 bits.
    private const string Alphabet = "abcdefghijkmnopqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789";

    private readonly AccountStore accounts;
    private readonly PasswordHasher<string> hasher;
    private readonly LiveConfig? config;

    /// <param name="config">Without it, the names of roles and cameras are taken on trust.</param>
    internal UserService(AccountStore accounts, PasswordHasher<string> hasher, LiveConfig? config) =>
        (this.accounts, this.hasher, this.config) = (accounts, hasher, config);

    public static string NewPassword() => RandomNumberGenerator.GetString(Alphabet, 16);

    /// <summary>Phones capitalise the first letter of a name, and add a space after it.</summary>
    public static string Normal(string name) => name.Trim().ToLowerInvariant();

    public async Task<IEnumerable<User>> ListAsync(CancellationToken ct) =>
        (await accounts.ListAsync(ct)).Select(account => new User(account.Name, account.Role, account.Grant.CameraList));

    public async Task<User> AddAsync(
        string? name, string? password, string? role, IReadOnlyList<string?>? cameras, CancellationToken ct)
    {
        name = Normal(name ?? "");
        if (name.Length is 0 or > LongestName || !char.IsLetterOrDigit(name[0])
            || !name.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '_' or '-' or '@'))
        {
            throw HttpError.BadRequest(
                $"A name has up to {LongestName} letters, digits and . _ - @, and starts with a letter or digit.");
        }

        if (name is Account.Admin || name == Caller.Anyone.Name || name == Caller.Scraper.Name)
            throw new HttpErrorException(StatusCodes.Status409Conflict, $"The name {name} is taken by Egret itself.");
        var grant = Grant.Read(role, cameras, config?.Current);
        if ((await accounts.ListAsync(ct)).Count() >= MostUsers)
            throw HttpError.BadRequest($"There are {MostUsers} users already. Remove some.");
        return await accounts.AddAsync(new(name, grant.Role, Hash(name, password), grant.Cameras), ct)
            ? new(name, grant.Role, grant.CameraList)
            : throw new HttpErrorException(StatusCodes.Status409Conflict, $"There is a user named {name} already.");
    }

    /// <summary>Ends the user's sessions. It may be set for the admin before the first start.</summary>
    /// <param name="keepTokens">Leaves what they have made in force, for when nobody else knew the old password.</param>
    public async Task<Revoked> SetPasswordAsync(string name, string? password, bool keepTokens, CancellationToken ct) =>
        Normal(name) == Account.Admin
            ? await accounts.SaveAsync(new(Account.Admin, Rights.AdminRole, Hash(Account.Admin, password)), keepTokens, ct)
            : await accounts.SetPasswordAsync((await RequireAsync(name, ct)).Name, Hash(name, password), keepTokens, ct);

    public async Task<(User User, Revoked Revoked)> SetRightsAsync(
        string name, string role, IReadOnlyList<string?>? cameras, CancellationToken ct)
    {
        var (account, grant) = (await RequireOtherAsync(name, ct), Grant.Read(role, cameras, config?.Current));
        return (new(account.Name, grant.Role, grant.CameraList), await accounts.SetGrantAsync(account.Name, grant, ct));
    }

    public async Task<Revoked> RemoveAsync(string name, CancellationToken ct) =>
        await accounts.DeleteAsync((await RequireOtherAsync(name, ct)).Name, ct);

    private async Task<Account> RequireAsync(string name, CancellationToken ct) =>
        await accounts.FindAsync(Normal(JsonBody.Name("name", name)), ct)
        ?? throw new HttpErrorException(StatusCodes.Status404NotFound, $"There is no user named {name}.");

    private Task<Account> RequireOtherAsync(string name, CancellationToken ct) => Normal(name) == Account.Admin
        ? throw new HttpErrorException(StatusCodes.Status403Forbidden, "The user admin stays, and stays an admin.")
        : RequireAsync(name, ct);

    private string Hash(string name, string? password) =>
        password is { Length: >= ShortestPassword and <= CredentialCheck.MaxLength }
            ? hasher.HashPassword(name, password)
            : throw HttpError.BadRequest($"A password has {ShortestPassword} to {CredentialCheck.MaxLength} characters.");
}
