namespace Egret.Notifier.Channels;

internal enum Failure
{
    /// <summary>The other side cannot be reached, or takes nothing for now.</summary>
    Down,

    /// <summary>It has been sent more than it allows, and will take a little now and then.</summary>
    Limited,

    /// <summary>It does not accept the credentials.</summary>
    Login,

    /// <summary>It will not take this message, though it might another.</summary>
    Refused,
}

/// <summary>A message was not taken. The cause is one line, and holds no secret.</summary>
internal sealed class DeliveryException(Failure kind, string cause) : Exception(NotificationContent.OneLine(cause, 400))
{
    public Failure Kind => kind;
}
