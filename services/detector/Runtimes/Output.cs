using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Egret.Detector.Runtimes;

internal enum ElementType
{
    Float32,
    Float16,
    UInt8,
    Int8,
    Int32,
    Int64,
}

/// <summary>One output of a network, as floats. Those that are floats already stay in the runtime's own memory.</summary>
internal sealed unsafe class Output
{
    private readonly float* native;
    private readonly float[]? copy;
    private readonly int start;
    private readonly int length;

    private Output(string name, int[] shape, float* native, float[]? copy, int start)
    {
        (Name, Shape, this.copy, this.start) = (name, shape, copy, start);
        this.native = native;
        length = shape.Aggregate(1, (product, size) => product * size);
    }

    public string Name { get; }

    public int[] Shape { get; }

    public ReadOnlySpan<float> Values => copy is null ? new(native + start, length) : copy.AsSpan(start, length);

    /// <param name="memory">Outside the managed heap.</param>
    /// <param name="scale">Of a quantised tensor; otherwise 0.</param>
    public static Output Over(string name, int[] shape, ElementType element, Span<byte> memory, float scale = 0, int zero = 0)
    {
        if (element == ElementType.Float32)
        {
            fixed (byte* first = memory)
                return new(name, shape, (float*)first, null, 0);
        }

        var copy = element switch
        {
            ElementType.Float16 => Widen<Half>(memory),
            ElementType.UInt8 => Widen<byte>(memory),
            ElementType.Int8 => Widen<sbyte>(memory),
            ElementType.Int32 => Widen<int>(memory),
            _ => Widen<long>(memory),
        };
        if (scale != 0)
        {
            TensorPrimitives.Subtract<float>(copy, zero, copy);
            TensorPrimitives.Multiply<float>(copy, scale, copy);
        }

        return new(name, shape, null, copy, 0);
    }

    /// <summary>Writes pixels into a runtime's input. Signed bytes are the unsigned ones, less 128.</summary>
    public static void Write(ReadOnlySpan<float> values, ElementType element, Span<byte> memory)
    {
        switch (element)
        {
            case ElementType.Float32:
                MemoryMarshal.AsBytes(values).CopyTo(memory);
                break;
            case ElementType.Float16:
                TensorPrimitives.ConvertToHalf(values, MemoryMarshal.Cast<byte, Half>(memory));
                break;
            case ElementType.UInt8 or ElementType.Int8:
                TensorPrimitives.ConvertSaturating(values, memory);
                if (element == ElementType.Int8)
                    TensorPrimitives.Xor(memory, (byte)128, memory);
                break;
            default:
                throw new InferenceException($"its input is of the type {element}, which is no picture's");
        }
    }

    /// <summary>The part that belongs to one picture of a batch.</summary>
    public Output Item(int index) => new(Name, [1, .. Shape[1..]], native, copy, start + (index * (length / Shape[0])));

    public ReadOnlySpan<float> Row(int index) => Values.Slice(index * Shape[^1], Shape[^1]);

    public override string ToString() => $"[{string.Join(", ", Shape)}]";

    private static float[] Widen<T>(ReadOnlySpan<byte> memory)
        where T : struct, INumberBase<T>
    {
        var source = MemoryMarshal.Cast<byte, T>(memory);
        var result = new float[source.Length];
        TensorPrimitives.ConvertSaturating<T, float>(source, result);
        return result;
    }
}
