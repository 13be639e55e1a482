using Egret.Config;

namespace Egret.Editing;

/// <summary>An edit cannot be made. The message gives the cause and the way out, and holds no secret.</summary>
/// <param name="key">The dotted path that it concerns, or empty.</param>
/// <param name="line">From 1, or 0.</param>
public sealed class EditRefusedException(string message, string key = "", int line = 0) : Exception(message)
{
    public ConfigProblem ProblemIn(string file) => new(ProblemSeverity.Error, file, line, key, Message);
}
