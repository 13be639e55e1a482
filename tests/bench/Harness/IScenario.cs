namespace Egret.Bench.Harness;

/// <summary>One measurement. Every class that implements this is found and run.</summary>
internal interface IScenario
{
    /// <summary>What <c>tools/bench</c> takes to run it alone.</summary>
    string Name { get; }

    Task RunAsync(Report report);
}
