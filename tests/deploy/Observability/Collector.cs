using System.Collections.Concurrent;
using System.Net;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Deploy.Tests.Observability;

internal sealed record Span(string Service, string Name, string Trace, string Id, string Parent, bool RaisedAlert);

/// <summary>An OTLP receiver on loopback. The numbers are those of the fields in OTLP's messages.</summary>
internal sealed class Collector : IAsyncDisposable
{
    private readonly WebApplication app;

    private Collector(bool grpc)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.Services.AddRouting();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(
            IPAddress.Loopback, 0, listen => listen.Protocols = grpc ? HttpProtocols.Http2 : HttpProtocols.Http1));
        app = builder.Build();
        Map(grpc ? "/opentelemetry.proto.collector.trace.v1.TraceService/Export" : "/v1/traces", (service, span) => Spans.Add(new(
            service,
            span.Text(5),
            span.Hex(1),
            span.Hex(2),
            span.Hex(4),
            span.Attribute(9, "egret.alert")?.Bytes.ToByteArray() is [0x10, 1])));
        Map(
            grpc ? "/opentelemetry.proto.collector.metrics.v1.MetricsService/Export" : "/v1/metrics",
            (service, metric) => Metrics.TryAdd((service, metric.Text(1)), true));
        Map(
            grpc ? "/opentelemetry.proto.collector.logs.v1.LogsService/Export" : "/v1/logs",
            (service, record) => Logs.Add((service, record.All(5).Single().Text(1))));

        void Map(string path, Action<string, Message> take) => app.MapPost(path, async context =>
        {
            using var body = new MemoryStream();
            await context.Request.Body.CopyToAsync(body);
            foreach (var process in new Message(ByteString.CopyFrom(body.ToArray().AsSpan(grpc ? 5 : 0))).All(1))
            {
                var service = process.All(1).Single().Attribute(1, "service.name")!.Text(1);
                foreach (var item in process.All(2).SelectMany(scope => scope.All(2)))
                    take(service, item);
            }

            if (grpc)
            {
                context.Response.ContentType = "application/grpc";
                await context.Response.Body.WriteAsync(new byte[5]);
                context.Response.AppendTrailer("grpc-status", "0");
            }
        });
    }

    public string Url => app.Urls.Single();

    public ConcurrentBag<Span> Spans { get; } = [];

    public ConcurrentDictionary<(string Service, string Name), bool> Metrics { get; } = [];

    public ConcurrentBag<(string Service, string Text)> Logs { get; } = [];

    public static async Task<Collector> StartAsync(bool grpc)
    {
        var collector = new Collector(grpc);
        await collector.app.StartAsync();
        return collector;
    }

    /// <summary>Whether one trace that raised an alert has all these spans, each given by its path from the root.</summary>
    public bool HasAlertWith(params string[] paths) =>
        Spans.GroupBy(span => span.Trace).Where(trace => trace.Any(span => span.RaisedAlert)).Any(trace =>
        {
            string Above(Span span) => trace.Where(each => each.Id == span.Parent).Select(PathTo).FirstOrDefault("?");
            string PathTo(Span span) => $"{(span.Parent is "" ? "" : $"{Above(span)} > ")}{span.Service}:{span.Name}";
            return trace.Select(PathTo).ToHashSet().IsSupersetOf(paths);
        });

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private sealed record Message(ByteString Bytes)
    {
        public IEnumerable<Message> All(int field)
        {
            using var input = Bytes.CreateCodedInput();
            while (input.ReadTag() is > 0 and var tag)
            {
                if (tag == WireFormat.MakeTag(field, WireFormat.WireType.LengthDelimited))
                    yield return new(input.ReadBytes());
                else
                    input.SkipLastField();
            }
        }

        public string Text(int field) => All(field).SingleOrDefault()?.Bytes.ToStringUtf8() ?? "";

        public string Hex(int field) => Convert.ToHexString(All(field).SingleOrDefault()?.Bytes.ToByteArray() ?? []);

        public Message? Attribute(int field, string key) =>
            All(field).SingleOrDefault(pair => pair.Text(1) == key)?.All(2).Single();
    }
}
