using System.Globalization;
using System.Runtime.InteropServices;

namespace Egret.Detector.Runtimes;

/// <summary>An Edge TPU, as libedgetpu lists it.</summary>
internal sealed unsafe partial record Coral(bool IsUsb, string Path)
{
    public static bool IsInstalled => OptionalLibraries.Has(OptionalLibraries.EdgeTpu);

    /// <summary>Those that are attached, and that <c>CORAL_VISIBLE_DEVICES</c> allows.</summary>
    public static List<Coral> List()
    {
        if (!IsInstalled)
            return [];
        var devices = edgetpu_list_devices(out var count);
        var all = new List<Coral>();
        for (nuint index = 0; index < count; index++)
            all.Add(new(devices[index].Type == 1, Marshal.PtrToStringUTF8(devices[index].Path) ?? ""));
        if (devices is not null)
            edgetpu_free_devices(devices);
        return Visible(all, Environment.GetEnvironmentVariable("CORAL_VISIBLE_DEVICES"));
    }

    /// <param name="wanted">With commas between them: paths, as Watsor takes, or names such as <c>usb:0</c>.</param>
    public static List<Coral> Visible(List<Coral> all, string? wanted) => wanted is null
        ? all
        : [.. wanted.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(name => Pick(all, name)).OfType<Coral>().Distinct()];

    /// <param name="name">A path, <c>usb</c>, <c>pci:1</c>, <c>:1</c>, or nothing for the first.</param>
    public static Coral? Pick(List<Coral> all, string name)
    {
        if (all.Find(coral => coral.Path == name) is { } byPath)
            return byPath;
        var parts = name.ToLowerInvariant().Split(':', 2);
        var index = 0;
        return parts[0] is "" or "usb" or "pci"
            && (parts.Length == 1 || int.TryParse(parts[1], CultureInfo.InvariantCulture, out index))
            ? all.Where(coral => parts[0] == "" || coral.IsUsb == (parts[0] == "usb")).ElementAtOrDefault(index)
            : null;
    }

    public static void FreeDelegate(nint handle) => edgetpu_free_delegate(handle);

    public nint CreateDelegate() => edgetpu_create_delegate(IsUsb ? 1 : 0, Path, 0, 0) is not 0 and var handle
        ? handle
        : throw new InferenceException($"the Coral at {Path} cannot be opened; another program may hold it");

    [LibraryImport(OptionalLibraries.EdgeTpu)]
    private static partial Listed* edgetpu_list_devices(out nuint count);

    [LibraryImport(OptionalLibraries.EdgeTpu)]
    private static partial void edgetpu_free_devices(Listed* devices);

    [LibraryImport(OptionalLibraries.EdgeTpu, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint edgetpu_create_delegate(int type, string name, nint options, nuint optionCount);

    [LibraryImport(OptionalLibraries.EdgeTpu)]
    private static partial void edgetpu_free_delegate(nint handle);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Listed(int Type, nint Path);
}
