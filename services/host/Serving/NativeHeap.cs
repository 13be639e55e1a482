using System.Runtime.InteropServices;

namespace Egret.Host.Serving;

/// <summary>glibc keeps a heap for each thread, and all that was freed in them, unless it is told otherwise.</summary>
internal static partial class NativeHeap
{
    private static readonly bool IsGlibc =
        NativeLibrary.TryLoad("libc.so.6", out var library) && NativeLibrary.TryGetExport(library, "malloc_trim", out _);

    public static void Limit()
    {
        const int MapThreshold = -3, MostArenas = -8;
        if (!IsGlibc)
            return;
        _ = SetOption(MostArenas, 2);
        // A frame then goes back to the system when it is freed.
        _ = SetOption(MapThreshold, 1_000_000);
    }

    public static void Trim() => _ = IsGlibc ? TrimKeeping(0) : 0;

    [LibraryImport("libc.so.6", EntryPoint = "mallopt")]
    private static partial int SetOption(int option, int value);

    [LibraryImport("libc.so.6", EntryPoint = "malloc_trim")]
    private static partial int TrimKeeping(nuint bytes);
}
