namespace Egret.Platform;

/// <summary>
/// A fault that the user can mend. The message is one line with the cause and the fix, holds no secret,
/// and is shown without a stack trace.
/// </summary>
public sealed class UserErrorException(string message, Exception? cause = null) : Exception(message, cause);
