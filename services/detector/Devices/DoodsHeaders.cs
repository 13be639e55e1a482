namespace Egret.Detector.Devices;

/// <summary>The headers that a remote detector is sent, and that Egret reads when it is one.</summary>
public static class DoodsHeaders
{
    public const string Key = "doods-auth-key";

    /// <summary>Keeps two Egrets that name each other from passing a picture back and forth.</summary>
    public const string Forwarded = "Egret-Forwarded";
}
