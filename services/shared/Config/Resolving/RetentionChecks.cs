using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>Catches limits that are easily meant otherwise than they act.</summary>
internal static class RetentionChecks
{
    public static void CheckSizes(Mapping root, ProblemList problems)
    {
        if (root.Number("storage.max_gb") == 0)
        {
            problems.Error(
                root.Find("storage.max_gb")!.Place, "0 would delete all footage. For no limit, leave this empty or remove it.");
        }
    }

    public static void CheckCamera(Mapping camera, ProblemList problems)
    {
        var looksForNothing = camera.Flag("detect.enabled") == false && camera.Flag("motion.enabled") == false;
        if (looksForNothing && camera.Flag("enabled") != false && camera.Flag("record.enabled") != false
            && camera.Number("record.continuous.days") == 0)
        {
            problems.Warn(
                camera.Place,
                "With detect and motion off, and 0 days of all footage, this camera keeps only manual events. " +
                "Set record.continuous.days.");
        }
    }
}
