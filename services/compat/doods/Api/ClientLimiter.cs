using Egret.Platform;

namespace Egret.Doods.Api;

/// <summary>What clients may have under way at once. Past a limit they are refused at once, before their data is read.</summary>
internal sealed class ClientLimiter
{
    public const int MostRequests = 64;

    /// <summary>Home Assistant sends a picture from every camera at the same moment.</summary>
    public const int MostRequestsOfOne = 32;

    public const int MostConnections = 64;
    public const int MostVideos = 16;
    public const int MostBytes = 192 << 20;

    private readonly Lock gate = new();
    private readonly Dictionary<string, int> byClient = [];
    private int requests;
    private int connections;
    private int videos;
    private int bytes;

    public IDisposable EnterRequest(string client)
    {
        lock (gate)
        {
            if (byClient.GetValueOrDefault(client) >= MostRequestsOfOne)
                throw new HttpErrorException(429, $"A client may have {MostRequestsOfOne} requests waiting. Try again.");
            Take(ref requests, 1, MostRequests, "requests");
            byClient[client] = byClient.GetValueOrDefault(client) + 1;
        }

        return new Permit(gate, () =>
        {
            requests--;
            if (--byClient[client] == 0)
                byClient.Remove(client);
        });
    }

    /// <summary>For a websocket or a stream.</summary>
    public IDisposable EnterConnection()
    {
        Take(ref connections, 1, MostConnections, "open streams");
        return new Permit(gate, () => connections--);
    }

    public IDisposable EnterVideo()
    {
        Take(ref videos, 1, MostVideos, "videos");
        return new Permit(gate, () => videos--);
    }

    /// <param name="length">If the sender has said.</param>
    public Upload NewUpload(long? length = null) => new(length, more => Take(ref bytes, more, MostBytes, "large pictures"));

    private void Take(ref int used, int more, int most, string what)
    {
        lock (gate)
        {
            if (used + more > most)
                throw new HttpErrorException(503, $"The detector has too many {what}. Try again.");
            used += more;
        }
    }

    private sealed class Permit(Lock gate, Action leave) : IDisposable
    {
        private bool left;

        public void Dispose()
        {
            lock (gate)
            {
                if (!left)
                    leave();
                left = true;
            }
        }
    }
}
