using System.Runtime.InteropServices;
using Google.Protobuf;

namespace Egret.Detector.Tests.Models;

/// <summary>Writes a small ONNX model. The numbers are those of the fields in onnx.proto.</summary>
internal sealed class OnnxFile
{
    public const int Float = 1, Byte = 2, Long = 7, Half = 10;

    private readonly List<(int, object)> graph = [(2, "test")];
    private readonly List<(int, object)> metadata = [];

    /// <param name="shape">A size of -1 is left open.</param>
    public OnnxFile Input(string name, int type, params int[] shape) => Add(11, Value(name, type, shape));

    public OnnxFile Constant(string name, int[] shape, float[] values) => Add(5, Message(
        [.. shape.Select(size => (1, (object)size)), (2, Float), (8, name),
            (9, MemoryMarshal.AsBytes(values.AsSpan()).ToArray())]));

    public OnnxFile Node(string op, string[] inputs, string output, params (string Name, object Value)[] attributes) =>
        Add(1, Message(
        [
            .. inputs.Select(input => (1, (object)input)), (2, output), (4, op),
            .. attributes.Select(each => (5, (object)(each.Value is int[] list
                ? Message([(1, each.Name), .. list.Select(item => (8, (object)item)), (20, 7)])
                : Message([(1, each.Name), (3, each.Value), (20, 2)])))),
        ]));

    public OnnxFile Output(string name, int type = Float) =>
        Add(12, Message([(1, name), (2, Message([(1, Message([(1, type)]))]))]));

    /// <summary>An output that is the same for every picture.</summary>
    public OnnxFile Gives(string name, int[] shape, float[] values, int type = Float) =>
        Constant($"{name}_values", shape, values).Node("Cast", [$"{name}_values"], name, ("to", type)).Output(name, type);

    public OnnxFile Notes(string key, string value)
    {
        metadata.Add((14, Message([(1, key), (2, value)])));
        return this;
    }

    public string Save(string path)
    {
        File.WriteAllBytes(path, Message([(1, 7), (7, Message(graph)), (8, Message([(2, 12)])), .. metadata]));
        return path;
    }

    private static byte[] Value(string name, int type, int[] shape) => Message([(1, name), (2, Message([(1, Message(
    [
        (1, type),
        (2, Message(shape.Select((size, index) => (1, (object)Message([size < 0 ? (2, $"open{index}") : (1, size)]))))),
    ]))]))]);

    private static byte[] Message(IEnumerable<(int Field, object Value)> fields)
    {
        using var bytes = new MemoryStream();
        using (var output = new CodedOutputStream(bytes, leaveOpen: true))
        {
            foreach (var (field, value) in fields)
            {
                output.WriteTag(field, value is int ? WireFormat.WireType.Varint : WireFormat.WireType.LengthDelimited);
                if (value is int number)
                    output.WriteInt64(number);
                else
                    output.WriteBytes(value is string text ? ByteString.CopyFromUtf8(text) : ByteString.CopyFrom((byte[])value));
            }
        }

        return bytes.ToArray();
    }

    private OnnxFile Add(int field, byte[] message)
    {
        graph.Add((field, message));
        return this;
    }
}
