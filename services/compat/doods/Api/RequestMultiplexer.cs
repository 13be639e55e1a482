using Egret.Contracts;
using Egret.Platform;

namespace Egret.Doods.Api;

/// <summary>
/// Many requests over one connection, answered in any order. A few are worked on at once; the sender of more has to wait.
/// </summary>
/// <param name="send">Is called by one at a time.</param>
internal sealed class RequestMultiplexer(
    DoodsRequestHandler handler, ClientLimiter limiter, Client client, Func<DoodsResponse, string?, Task> send)
    : IAsyncDisposable
{
    private const int AtOnce = 8;

    private readonly ConcurrencyGate sending = new();
    private readonly List<Task> answering = [];

    /// <summary>Returns when there is room for another.</summary>
    public Task AskAsync(DoodsRequest request, CancellationToken ct) => StartAsync(AnswerAsync(request, ct));

    /// <param name="held">Is disposed once the request has been answered.</param>
    public async Task AskAsync(Memory<byte> json, IDisposable? held, CancellationToken ct)
    {
        await StartAsync(ReadAndAnswerAsync());

        async Task ReadAndAnswerAsync()
        {
            using (held)
            {
                var request = new DoodsRequest();
                try
                {
                    RequestJson.Read(json, request);
                }
                catch (HttpErrorException error)
                {
                    var (message, detail) = RequestJson.Wording(error);
                    await SendAsync(DoodsRequestHandler.Refusal(request, message), detail, ct);
                    return;
                }

                await AnswerAsync(request, ct);
            }
        }
    }

    /// <summary>Waits for the answers that are still due.</summary>
    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(answering).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private async Task StartAsync(Task answer)
    {
        answering.Add(answer);
        if (answering.Count < AtOnce)
            return;
        var done = await Task.WhenAny(answering);
        answering.Remove(done);
        await done;
    }

    private async Task AnswerAsync(DoodsRequest request, CancellationToken ct)
    {
        DoodsResponse response;
        try
        {
            using var place = limiter.EnterRequest(client.Name);
            response = await handler.DetectAsync(request, client, ct);
        }
        catch (HttpErrorException error)
        {
            response = DoodsRequestHandler.Refusal(request, error.Message);
        }

        await SendAsync(response, null, ct);
    }

    private async Task SendAsync(DoodsResponse response, string? detail, CancellationToken ct)
    {
        using var turn = await sending.EnterAsync(ct);
        await send(response, detail);
    }
}
