using System.Security.Cryptography;
using System.Text;

namespace Egret.Recorder.Storage;

/// <summary>What a recorder of a cluster writes into its recordings' headers.</summary>
internal sealed record RecorderMark(uint Value)
{
    public static RecorderMark Of(string name) => new(BitConverter.ToUInt32(SHA256.HashData(Encoding.UTF8.GetBytes(name))));
}
