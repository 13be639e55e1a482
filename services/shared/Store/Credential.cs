using System.Data.Common;

namespace Egret.Store;

/// <summary>What a caller proved themselves with. Whatever they make is stored with its id, and ends when it does.</summary>
/// <param name="Id">Such as <c>user:ann</c>, <c>token:egt_1a2b3c4d</c>, or a clip key's prefix.</param>
public sealed record Credential(string Id, long? ExpiresUs = null)
{
    /// <summary>The end of something that is made with it.</summary>
    public long? Limit(long? wantedUs) => wantedUs is null || ExpiresUs < wantedUs ? ExpiresUs : wantedUs;
}

/// <summary>A service that keeps keys or links which were made with someone's credential.</summary>
public interface IDerivedCredentials
{
    /// <summary>Ends all that was made with these, in the transaction that ends them.</summary>
    /// <returns>The name of each key that has ended, for a message.</returns>
    Task<List<string>> EndAsync(DbTransaction transaction, IReadOnlyList<string> credentialIds);
}
