using System.Net;
using System.Text.RegularExpressions;
using Egret.Host.Serving;
using Egret.Platform;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Egret.Host.Tests.Access;

/// <summary>
/// Takes the routes from the program's own router, and calls each on a running Egret, so a new one is covered at once.
/// </summary>
[Collection<OnGuardedServer>]
public sealed partial class RouteAccessTests(GuardedServer server)
{
    private static readonly Lazy<Task<List<Route>>> Routes = new(ListRoutesAsync);

    [Fact]
    public async Task Every_route_refuses_a_stranger_but_those_that_the_docs_call_open()
    {
        var table = (await File.ReadAllTextAsync(Repository.PathOf("docs/security.md")))
            .Split("## Open routes")[1].Split("\n## ")[0];
        var documented = PathInBackticks().Matches(table)
            .Select(path => Regex.Escape(path.Groups[1].Value).Replace("/…", "(/.*)?", StringComparison.Ordinal))
            .Select(path => new Regex($"^{path}$"))
            .ToList();
        List<string> faults = [];

        foreach (var route in await Routes.Value)
        {
            var shape = Constraint().Replace(route.Pattern.RawText!, "}");
            var open = documented.Exists(path => path.IsMatch(shape));
            if (open != route.IsOpen)
                faults.Add($"{route} is {(open ? "not open, though" : "open, though nothing in")} docs/security.md says so");
            await foreach (var answer in CallAsync(server.Stranger, route, server.Hidden))
            {
                if (route.IsOpen ? Leaks(route, answer) : answer.Status != 401)
                    faults.Add($"{answer}");
            }
        }

        Assert.Contains(await Routes.Value, route => route.Pattern.RawText == "/api/stores/{id:guid}/audit");
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public async Task No_route_gives_a_viewer_anything_of_another_camera_or_lets_them_be_an_admin()
    {
        List<string> faults = [];

        foreach (var route in await Routes.Value)
        {
            await foreach (var answer in CallAsync(server.Viewer, route, server.Hidden))
            {
                if (route.IsOpen || route.IsForViewers ? Leaks(route, answer) : answer.Status != 403)
                    faults.Add($"{answer}");
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    /// <summary>Without this, the other could pass by asking for things that do not exist.</summary>
    [Fact]
    public async Task The_same_calls_give_a_viewer_their_own_camera_and_an_admin_both()
    {
        var forViewers = (await Routes.Value).FindAll(route => route is { IsForViewers: true, Method: "GET" });
        List<string> served = [], refused = [], listsForAdmin = [];

        foreach (var route in forViewers)
        {
            var answers = await CallAsync(server.Viewer, route, server.Own).ToListAsync();
            if (answers.TrueForAll(answer => answer.Status == 403))
                refused.Add($"{route}");
            if (answers.Exists(answer => answer.Status == 200))
                served.Add(route.Pattern.RawText!);
            if (route.Pattern.Parameters.Count == 0
                && await CallAsync(server.Egret.Http, route, server.Hidden).AnyAsync(answer => Leaks(route, answer)))
            {
                listsForAdmin.Add(route.Pattern.RawText!);
            }
        }

        Assert.Empty(refused);
        Assert.Superset(
            new HashSet<string>
            {
                "/api/{camera}/start/{start}/end/{end}/clip.mp4", "/api/events/{id}/snapshot.jpg", "/api/review/{id}",
                "/clips/review/thumb-{name}.webp", "/exports/{id}.mp4", "/vod/{month}/{day}/{hour}/{camera}/{zone}/{file}",
                "/vod/event/{id}/{file}", "/vod-transcoded/vod/{**path}",
            },
            served.ToHashSet());
        Assert.Superset(
            new HashSet<string>
            {
                "/api/events", "/api/event_ids", "/api/labels", "/api/sub_labels", "/api/review", "/api/review_ids",
                "/api/exports", "/api/stats", "/api/config", "/api/switches",
            },
            listsForAdmin.ToHashSet());
    }

    [Fact]
    public async Task Every_name_under_which_a_cameras_route_is_hidden_is_reserved()
    {
        var routes = (await Routes.Value)
            .Select(route => (route.Method, Parts: route.Pattern.RawText!.Trim('/').Split('/'))).ToList();
        static bool CanMatch(string one, string other) => one == other
            || (!one.Contains(':') && !other.Contains(':') && (one.Contains('{') || other.Contains('{')));

        var hiding = from own in routes
                     where own.Parts is [_, "{camera}", ..]
                     from other in routes
                     where other.Method == own.Method && other.Parts.Length == own.Parts.Length && other.Parts[0] == own.Parts[0]
                         && other.Parts[1].All(letter => char.IsLetter(letter) || letter is '_' or '-')
                         && other.Parts.Zip(own.Parts, CanMatch).All(matches => matches)
                     select other.Parts[1];

        Assert.Contains("events", hiding);
        Assert.Equal("", string.Join(' ', hiding.Distinct().Where(name => !Egret.Config.CameraNames.IsReserved(name))));
    }

    private static async Task<List<Route>> ListRoutesAsync()
    {
        using var data = new TempFolder();
        // The worker's services have no routes.
        var services = ServiceTable.All.Where(service => !service.InWorker).ToList();
        await using var app = Server.Build(new(new(), null, new(data.Root), new(IPAddress.Loopback, 0), services));
        var endpoints = ((IEndpointRouteBuilder)app).DataSources.SelectMany(source => source.Endpoints);
        return
        [
            .. from endpoint in endpoints.Cast<RouteEndpoint>()
               from method in endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET"]
               select new Route(
                   method,
                   endpoint.RoutePattern,
                   endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null,
                   endpoint.Metadata.GetMetadata<ViewerRoute>() is not null),
        ];
    }

    /// <summary>Each path that names something of the camera. An unknown route value gets the camera's name.</summary>
    private static IEnumerable<string> PathsOf(RoutePattern pattern, Holdings of)
    {
        var (start, end) = (GuardedServer.Start, GuardedServer.Start + 4);
        string ValueOf(RoutePatternParameterPart part, string id) => part.Name switch
        {
            _ when part.ParameterPolicies.Any(policy => policy.Content == "guid") => "00000000-0000-0000-0000-000000000001",
            "id" => id,
            "name" => $"{of.Camera}-{of.IncidentId}",
            "start" or "time" => $"{start}",
            "end" => $"{end}",
            "month" => "2025-06",
            "day" => "01",
            "hour" => "12",
            "zone" => "utc",
            "label" => "any",
            "format" => "jpg",
            "file" => "master.m3u8",
            "path" => $"{of.Camera}/start/{start}/end/{end}/master.m3u8",
            _ => of.Camera,
        };
        return new[] { of.EventId, of.IncidentId, of.ExportId }.Select(id => "/" + string.Join('/', pattern.PathSegments.Select(
            segment => string.Concat(segment.Parts.Select(part => part switch
            {
                RoutePatternLiteralPart literal => literal.Content,
                RoutePatternSeparatorPart separator => separator.Content,
                _ => ValueOf((RoutePatternParameterPart)part, id),
            }))))).Distinct();
    }

    private static async IAsyncEnumerable<Answer> CallAsync(HttpClient client, Route route, Holdings of)
    {
        var asking = $"?camera={of.Camera}&cameras={of.Camera}&ids={of.EventId},{of.IncidentId}&after=0";
        string[] queries = route.Pattern.Parameters.Count == 0 ? ["", asking] : [""];
        foreach (var url in PathsOf(route.Pattern, of).SelectMany(_ => queries, (path, query) => path + query))
        {
            using var request = new HttpRequestMessage(new(route.Method), url);
            using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
            var type = response.Content.Headers.ContentType?.MediaType ?? "";
            var isMedia = type.Split('/')[0] is "image" or "video" or "multipart";
            var text = isMedia ? "" : await response.Content.ReadAsStringAsync();
            yield return new($"{route.Method} {url}", (int)response.StatusCode, isMedia, text);
        }
    }

    [GeneratedRegex("`(/[^`]*)`")]
    private static partial Regex PathInBackticks();

    [GeneratedRegex(@":\w+\}")]
    private static partial Regex Constraint();

    /// <summary>What names something hidden must be refused. What names nothing must not tell of it.</summary>
    private bool Leaks(Route route, Answer answer) => route switch
    {
        { Method: "OPTIONS" } => answer.Text != "",
        { Pattern.Parameters.Count: > 0 } => answer.Status is not (401 or 403 or 404),
        _ => answer.Status < 400
            && (answer.IsMedia || server.Hidden.Words.Any(word => answer.Text.Contains(word, StringComparison.Ordinal))),
    };

    private sealed record Route(string Method, RoutePattern Pattern, bool IsOpen, bool IsForViewers)
    {
        public override string ToString() => $"{Method} {Pattern.RawText}";
    }

    private sealed record Answer(string Request, int Status, bool IsMedia, string Text)
    {
        public override string ToString() => $"{Request} gave {Status}: {string.Concat(Text.Take(200))}";
    }
}
