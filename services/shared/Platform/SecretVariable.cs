using Egret.Config;
using Egret.Config.Yaml;

namespace Egret.Platform;

public static class SecretVariable
{
    /// <summary>The text of the file that <c>NAME_FILE</c> names, or else the variable's value. Null if neither is set.</summary>
    public static string? Read(string name)
    {
        if (Environment.GetEnvironmentVariable($"{name}_FILE")?.Trim() is not [_, ..] path)
            return Environment.GetEnvironmentVariable(name)?.Trim() is [_, ..] value ? value : null;
        var problems = new ProblemList();
        return TextFile.ReadValue(path, new($"{name}_FILE"), problems) switch
        {
            null => throw new UserErrorException(problems.ToList()[0].ToString()),
            "" => throw new UserErrorException($"{name}_FILE names an empty file, {path}."),
            var text => text,
        };
    }
}
