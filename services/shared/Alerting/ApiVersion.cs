namespace Egret.Alerting;

/// <summary>Frigate's clients choose their calls by the version before the dash, so Egret's own comes after it.</summary>
public static class ApiVersion
{
    public const string Frigate = "0.17.2";
    public const string FrigateConfig = "0.17-0";

    public static string Own { get; } = typeof(ApiVersion).Assembly.GetName().Version!.ToString(3);

    public static string Full { get; } = $"{Frigate}-egret.{Own}";
}
