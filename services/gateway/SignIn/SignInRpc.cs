using System.Net;
using Egret.Contracts;
using Grpc.Core;

namespace Egret.Gateway.SignIn;

internal sealed class SignInRpc(CredentialCheck credentials) : SignInService.SignInServiceBase
{
    public override async Task<SignInReply> CheckSignIn(SignInRequest request, ServerCallContext context)
    {
        var (ct, client) = (context.CancellationToken, IPAddress.TryParse(request.Address, out var address) ? address : null);
        var result = await (Sessions.BearerOf(request.Authorization) is { } token
            ? credentials.CheckTokenAsync(token, ct)
            : credentials.CheckBasicAsync(request.Authorization, client, ct, request.TokensOnly));
        return result.Caller?.Rights is { } rights
            ? new() { Admitted = true, EveryCamera = rights.Cameras is null, Cameras = { rights.Cameras?.ToList() ?? [] } }
            : new() { Throttled = result.Throttled };
    }
}
