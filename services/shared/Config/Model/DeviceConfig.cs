using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

/// <summary>An entry under <c>detectors</c>, which is Frigate's word for a device that runs the model.</summary>
public sealed record DeviceConfig
{
    [Description("What it is. onnx stands for every GPU that is found.")]
    public DeviceType Type { get; init; } = DeviceType.Cpu;

    [Description("Which one: a GPU's number; usb, usb:1 or pci:0 for a Coral; GPU, NPU or CPU for OpenVINO.")]
    public string? Device { get; init; }

    [Description("How many pictures a cpu or remote detector works on at once. Absent: one a core, or 4.")]
    [Range(1, 256)]
    public int? NumThreads { get; init; }

    [Description("The address of a remote detector: another Egret's DOODS API, or DOODS2.")]
    public Source? Url { get; init; }

    [Description("Its doods-auth-key.")]
    public Secret? Key { get; init; }

    [Description("Which of its detectors to ask.")]
    public string DetectorName { get; init; } = "default";
}

public enum DeviceType
{
    Cpu,
    Onnx,
    Cuda,
    Tensorrt,
    Openvino,
    Edgetpu,
    Remote,
}
