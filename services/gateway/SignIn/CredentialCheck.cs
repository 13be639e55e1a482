using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Threading.RateLimiting;
using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Logging;

namespace Egret.Gateway.SignIn;

/// <summary>Decides who is let in, for HTTP and RTSP alike.</summary>
internal sealed partial class CredentialCheck(
    AccountStore accounts,
    TokenStore tokens,
    PasswordHasher<string> hasher,
    FailureThrottle throttle,
    LiveConfig config,
    ILogger<CredentialCheck> logger) : IDisposable
{
    public const int MaxLength = 1024;

    // Hashing is slow by design. One at a time leaves the cores to the cameras, and lets no guesses past the throttle together.
    private readonly ConcurrencyLimiter turn = new(new() { PermitLimit = 1, QueueLimit = 256 });

    // Basic auth sends the password with every request, so the last good one of each account is remembered, as a keyed hash.
    private readonly byte[] memoryKey = RandomNumberGenerator.GetBytes(32);
    private readonly Dictionary<string, byte[]> lastGood = [];

    /// <summary>Lets in a client that needs no credentials.</summary>
    public Task<AuthResult> CheckNetworkAsync(IPAddress? client, CancellationToken ct) =>
        AuthResult.OfAsync(_ => Task.FromResult(OpenAccess.Admits(config.Current, client) ? Caller.Anyone : null), ct);

    public Task<AuthResult> CheckTokenAsync(string text, CancellationToken ct) => AuthResult.OfAsync(
        async running => await tokens.UseAsync(text, running) is { } token
            ? token.Grant.ForToken(token, config.Current.Auth)
            : null,
        ct);

    /// <summary>
    /// Checks the value of an Authorization header. Anything but Basic is refused, and not counted as a failure.
    /// An API token may stand for the password, with any name, since players know no other way to send it.
    /// </summary>
    public async Task<AuthResult> CheckBasicAsync(
        string? authorization, IPAddress? client, CancellationToken ct, bool tokensOnly = false)
    {
        var bytes = new byte[4 * MaxLength];
        return authorization?.Split(' ', 2) is [var scheme, var encoded]
            && scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)
            && Convert.TryFromBase64String(encoded, bytes, out var length)
            && Encoding.UTF8.GetString(bytes, 0, length).Split(':', 2) is [var name, var password]
            && (!tokensOnly || TokenStore.IsToken(password))
                ? await (TokenStore.IsToken(password) ? CheckTokenAsync(password, ct) : CheckAsync(name, password, client, ct))
                : AuthResult.Refused;
    }

    public async Task<AuthResult> CheckAsync(string name, string password, IPAddress? client, CancellationToken ct)
    {
        if (throttle.IsBlocked(client))
            return new(null, Throttled: true);
        using var lease = await turn.AcquireAsync(1, ct);
        if (!lease.IsAcquired || throttle.IsBlocked(client))
            return new(null, Throttled: true);

        var account = name.Contains('\0') ? null : await accounts.FindAsync(UserService.Normal(name), ct);
        if (Matches(account, password))
        {
            return new(CallerOf(account!), async running =>
                await accounts.FindAsync(account!.Name, running) is { } now && now.PasswordHash == account.PasswordHash
                    ? CallerOf(now)
                    : null);
        }

        throttle.NoteFailure(client);
        LogRefused(logger, client);
        return AuthResult.Refused;
    }

    public void Dispose() => turn.Dispose();

    private Caller CallerOf(Account account) => account.Grant.ForUser(account.Name, config.Current.Auth);

    private bool Matches(Account? account, string password)
    {
        if (account is null)
        {
            // An unknown name takes as long as a wrong password.
            hasher.HashPassword("", password);
            return false;
        }

        var digest = HMACSHA256.HashData(memoryKey, Encoding.UTF8.GetBytes($"{account.PasswordHash}:{password}"));
        if (lastGood.TryGetValue(account.Name, out var known) && CryptographicOperations.FixedTimeEquals(known, digest))
            return true;
        if (hasher.VerifyHashedPassword(account.Name, account.PasswordHash, password) == PasswordVerificationResult.Failed)
            return false;
        lastGood[account.Name] = digest;
        return true;
    }

    // Without the name: people type passwords into that field.
    [LoggerMessage(LogLevel.Warning, "A sign-in from {Client} was refused: wrong name or password.")]
    private static partial void LogRefused(ILogger logger, IPAddress? client);
}
