using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>Inheritance copies the global sections into each camera, which multiplies a file just as aliases do.</summary>
public static class CameraLimits
{
    public const int MostCameras = 10_000;
    public const int MostInherited = 2_000_000;

    internal static bool Allow(Mapping cameras, long inheritedWeight, ProblemList problems)
    {
        if (cameras.Entries.Count > MostCameras)
        {
            problems.Error(cameras.Place, $"There are more than {MostCameras:N0} cameras. Share them among several configs.");
        }
        else if (cameras.Entries.Count * inheritedWeight > MostInherited)
        {
            problems.Error(
                cameras.Place, $"The cameras inherit more than {MostInherited:N0} values in all. Shorten the global sections.");
        }
        else
        {
            return true;
        }

        return false;
    }
}
