namespace Egret.Recorder.Inputs.Video;

/// <summary>What a NAL unit is, in either codec. A frame is the union of its units.</summary>
[Flags]
internal enum NalKind
{
    Other = 0,
    Slice = 1,
    KeySlice = 2,
    IntraSlice = 4,
    BidirectionalSlice = 8,
    RecoveryPoint = 16,
    Vps = 32,
    Sps = 64,
    Pps = 128,

    /// <summary>H.265's RASL: it follows a keyframe, but refers to pictures before it.</summary>
    Leading = 256,
    AnySlice = Slice | KeySlice | IntraSlice | BidirectionalSlice,
}
