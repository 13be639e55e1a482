var scenarios = typeof(IScenario).Assembly.GetTypes()
    .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IScenario)))
    .Select(type => (IScenario)Activator.CreateInstance(type)!)
    .OrderBy(scenario => scenario.Name, StringComparer.Ordinal)
    .ToList();

var unknown = args.Except(scenarios.Select(scenario => scenario.Name)).ToList();
if (unknown.Count > 0)
{
    Console.WriteLine($"Scenarios: {string.Join(' ', scenarios.Select(scenario => scenario.Name))}");
    return unknown is ["--list"] ? 0 : 2;
}

var missed = 0;
foreach (var scenario in scenarios.Where(scenario => args.Length == 0 || args.Contains(scenario.Name)))
{
    var report = new Report(scenario.Name);
    await scenario.RunAsync(report);
    missed += report.Missed;
}

Console.WriteLine($"\n{missed} targets missed");
return missed == 0 ? 0 : 1;
