using Egret.Config;
using Egret.Gateway.Http;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Store;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Gateway.SignIn;

public static class SignInRegistration
{
    /// <summary>The <see cref="UserService"/>, with nothing running.</summary>
    public static IServiceCollection AddUsers(this IServiceCollection services) => services
        .AddSchema(AccountStore.Schema)
        .AddSingleton(new PasswordHasher<string>())
        .AddSingleton<Revoker>()
        .AddSingleton<AccountStore>()
        .AddSingleton(provider => new UserService(
            provider.GetRequiredService<AccountStore>(),
            provider.GetRequiredService<PasswordHasher<string>>(),
            provider.GetService<LiveConfig>()));

    internal static IServiceCollection AddSignIn(this IServiceCollection services)
    {
        services.TryAddSingleton<LocalRelay>();
        services.TryAddSingleton(PasswordDisplay.StandardOutput);
        // The core alone: AddAuthentication would add Data Protection, which writes keys outside the data folder.
        services.AddAuthenticationCore(options =>
        {
            options.AddScheme<SignInHandler>(SignInHandler.Scheme, null);
            options.DefaultScheme = SignInHandler.Scheme;
        });
        services.AddAuthorizationBuilder().SetFallbackPolicy(new AuthorizationPolicyBuilder().RequireAuthenticatedUser().Build());
        return services
            .AddUsers()
            .AddSingleton<TokenStore>()
            .AddSingleton<Origins>()
            .AddSingleton<RightsGate>()
            .AddSingleton<FailureThrottle>()
            .AddSingleton<CredentialCheck>()
            .AddSingleton<Sessions>()
            .AddRpcService<SignInRpc>()
            .AddHostedService<AdminPassword>();
    }
}
