using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record UiConfig
{
    [Description("The name in the browser's tab.")]
    public string Title { get; init; } = "Egret";

    [Description("The most frames a second in live view. A faster stream is converted. Absent: the camera's own rate.")]
    [Range(1, 120), Unit("frames a second")]
    public int? LiveFps { get; init; }
}

public sealed record CameraUi
{
    [Description("Its place among the cameras. Lower numbers come first, and equal ones keep the file's order.")]
    [Range(-1e9, 1e9)]
    public int Order { get; init; }

    [Description("When false, the live page shows it only in its groups.")]
    public bool Dashboard { get; init; } = true;
}

public sealed record CameraGroup
{
    [Description("The cameras in the group.")]
    public IReadOnlyList<string> Cameras { get; init; } = [];

    [Description("Its place among the groups. Lower numbers come first.")]
    [Range(-1e9, 1e9)]
    public int Order { get; init; }
}
