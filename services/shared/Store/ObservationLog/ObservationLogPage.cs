using Egret.Contracts;

namespace Egret.Store.ObservationLog;

/// <summary>Up to a minute of what one camera saw, whether or not it became an event.</summary>
/// <param name="StartUs">A whole second.</param>
/// <param name="Analysed">Bit N is set if a frame of second N was analysed.</param>
/// <param name="Motion">Five bytes for each patch: its second, then its left, top, right and bottom in 255ths.</param>
/// <param name="Notes">Encoded <see cref="Contracts.Notes"/>; null if there are none, or they have expired.</param>
public sealed record ObservationLogPage(string Camera, long StartUs, long Analysed, byte[] Motion, byte[]? Notes)
{
    public const int Seconds = 60;
    private const int PatchBytes = 5;

    public static byte[] Pack(int second, Box box)
    {
        static byte Level(float value) => (byte)Math.Clamp(value, 0, 255);
        return
        [
            (byte)second,
            Level(box.Left * 255),
            Level(box.Top * 255),
            Level(MathF.Ceiling(box.Right * 255)),
            Level(MathF.Ceiling(box.Bottom * 255)),
        ];
    }

    public IEnumerable<long> AnalysedUs() => Enumerable.Range(0, Seconds).Where(n => ((Analysed >> n) & 1) != 0).Select(TimeOf);

    public IEnumerable<(long TimeUs, Box Box)> Patches() => Motion.Chunk(PatchBytes).Select(patch => (
        TimeOf(patch[0]),
        new Box { Left = patch[1] / 255f, Top = patch[2] / 255f, Right = patch[3] / 255f, Bottom = patch[4] / 255f }));

    public IReadOnlyList<Note> ReadNotes() => Notes is null ? [] : Contracts.Notes.Parser.ParseFrom(Notes).Notes_;

    private long TimeOf(int second) => StartUs + (second * Microseconds.PerSecond);
}
