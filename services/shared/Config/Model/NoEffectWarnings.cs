namespace Egret.Config;

/// <summary>What happens in place of a feature that several keys ask for. Keys with the same words share one warning.</summary>
internal static class NoEffectWarnings
{
    public const string NoRestreamRole = "Egret has no RTMP server. Every camera is offered over RTSP instead; see restream.";
    public const string NoGenAi = "Egret sends nothing to a language model. Events have labels, not descriptions.";
    public const string NoSoundDetection =
        "Egret does not listen for sounds or speech. Sound is recorded, unless record.audio is false.";
    public const string OwnArguments = "Egret stores streams untouched and decodes them itself, so these arguments are not used.";
}
