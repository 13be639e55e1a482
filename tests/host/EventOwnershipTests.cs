using System.Text.RegularExpressions;
using Egret.Host.Serving;
using Egret.Platform.Rpc;
using Egret.Store.Events;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Host.Tests;

/// <summary>Holds the code to what docs/architecture.md says of events, and of who calls whom.</summary>
public class EventOwnershipTests
{
    private static readonly string Services = Repository.PathOf("services");

    [Theory]
    [InlineData(@"(INSERT INTO|UPDATE|DELETE FROM) (events|event_zones|event_jobs|incidents|incident_tags)\b", "shared/Events")]
    [InlineData(@"PublishAsync\(\s*Topics\.(Events|Incidents)", "shared/Events")]
    [InlineData(@"\b(EventWriter|EventArchive|EventExpiry)\b", "gateway hub recorder shared/Events tracker")]
    public void Only_the_owner_changes_events_and_only_producers_ask_it_to(string pattern, string projects)
    {
        var found = Directory.EnumerateFiles(Services, "*.cs", SearchOption.AllDirectories)
            .Where(file => Regex.IsMatch(File.ReadAllText(file), pattern))
            .Select(file => Path.GetRelativePath(Services, file).Split('/'))
            .Select(path => path[0] is "shared" or "compat" ? $"{path[0]}/{path[1]}" : path[0]);

        Assert.Equal(projects.Split(' '), found.Distinct().Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_reader_cannot_change_an_events_pictures() => Assert.Equal(
        ["ReadAsync"], typeof(EventPictures).GetMethods().Where(method => method.IsAbstract).Select(method => method.Name));

    [Fact]
    public void The_manual_names_every_call_between_services()
    {
        var parts = ServiceTable.All.ToDictionary(service => service.Name, service =>
        {
            var registered = new ServiceCollection();
            service.Add(registered);
            return registered.Where(each => !each.IsKeyedService).ToList();
        });
        var offeredBy = parts
            .SelectMany(part => part.Value.Select(each => each.ImplementationInstance).OfType<RpcService>()
                .Select(rpc => (rpc.Contract, part.Key)))
            .ToLookup(each => each.Contract, each => each.Key);
        var calls = parts.ToDictionary(part => part.Key, part => part.Value
            .SelectMany(each => offeredBy[each.ServiceType.DeclaringType!])
            .Where(callee => callee != part.Key).Distinct().Order());

        // The table's rows are: service, job, calls, more.
        var rows = File.ReadLines(Repository.PathOf("docs/architecture.md"))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
            .Where(cells => cells.Length == 6 && parts.ContainsKey(cells[1]));
        Assert.Equal(
            calls.Select(each => $"{each.Key}: {string.Join(", ", each.Value)}").Order(),
            rows.Select(cells => $"{cells[1]}: {cells[3]}").Order());
        Assert.DoesNotContain("gateway", calls["notifier"]);
    }
}
