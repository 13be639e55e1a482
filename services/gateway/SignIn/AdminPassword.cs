using System.Data.Common;
using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Gateway.SignIn;

/// <summary>Makes the admin's password when sign-in is first needed. In the background, so that recording never waits.</summary>
internal sealed partial class AdminPassword(
    AccountStore accounts,
    PasswordHasher<string> hasher,
    LiveConfig config,
    PasswordDisplay display,
    TimeProvider clock,
    ILogger<AdminPassword> logger) : BackgroundService
{
    private readonly string? given = SecretVariable.Read("EGRET_ADMIN_PASSWORD");

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var current = config.Current;
        while (!current.Auth.Enabled)
            current = await config.NextAsync(current, stoppingToken);

        var backoff = new Backoff(TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(30));
        for (var first = true; ; first = false)
        {
            try
            {
                await EnsureAsync(current.Auth.ResetAdminPassword, stoppingToken);
                return;
            }
            catch (Exception error) when (error is UserErrorException or DbException)
            {
                if (first)
                    LogFailed(logger, error.Message);
                await Task.Delay(backoff.Next(), clock, stoppingToken);
            }
        }
    }

    private async Task EnsureAsync(bool reset, CancellationToken ct)
    {
        if (await accounts.FindAsync(Account.Admin, ct) is { } admin && (!reset || IsGiven(admin)))
            return;
        var password = given ?? UserService.NewPassword();
        var revoked = await accounts.SaveAsync(
            new(Account.Admin, Rights.AdminRole, hasher.HashPassword(Account.Admin, password)), keepTokens: false, ct);
        if (revoked.Names.Count > 0)
            LogReset(logger, revoked.After("auth.reset_admin_password has made a new password."));
        if (given is null)
            display.Show(password);
    }

    private bool IsGiven(Account admin) => given is not null
        && hasher.VerifyHashedPassword(admin.Name, admin.PasswordHash, given) != PasswordVerificationResult.Failed;

    [LoggerMessage(LogLevel.Warning, "{Outcome}")]
    private static partial void LogReset(ILogger logger, string outcome);

    [LoggerMessage(LogLevel.Error, "Nobody can sign in yet. {Cause} Trying again.")]
    private static partial void LogFailed(ILogger logger, string cause);
}

/// <summary>Where a new password is shown: standard output, and never the log, which may be stored or sent on.</summary>
internal sealed record PasswordDisplay(Action<string> Show)
{
    public static PasswordDisplay StandardOutput { get; } =
        new(password => Console.WriteLine($"Sign in as admin. The password is shown only this once: {password}"));
}
