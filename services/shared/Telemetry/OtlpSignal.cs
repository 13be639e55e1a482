using System.Globalization;
using Egret.Platform;
using OpenTelemetry.Exporter;

namespace Egret.Telemetry;

/// <summary>
/// Where traces, metrics or logs are sent. The library reads the variables that all three share. It reads those of one
/// alone only when it sends all three, and would send the other two to localhost.
/// </summary>
internal sealed class OtlpSignal
{
    private const string Prefix = "OTEL_EXPORTER_OTLP_";

    private readonly Uri? endpoint;
    private readonly OtlpExportProtocol protocol;
    private readonly string? headers;
    private readonly string? timeout;

    private OtlpSignal(string signal)
    {
        _ = UrlIn($"{Prefix}ENDPOINT");
        endpoint = UrlIn($"{Prefix}{signal}_ENDPOINT");
        protocol = ProtocolIn($"{Prefix}{signal}_PROTOCOL") ?? ProtocolIn($"{Prefix}PROTOCOL") ?? OtlpExportProtocol.Grpc;
        (headers, timeout) = (Read($"{Prefix}{signal}_HEADERS"), Read($"{Prefix}{signal}_TIMEOUT"));
    }

    /// <param name="signal">TRACES, METRICS or LOGS.</param>
    /// <returns>Null if it is not to be sent.</returns>
    public static OtlpSignal? Find(string signal) =>
        Read("OTEL_SDK_DISABLED")?.ToLowerInvariant() is not "true"
        && (Read($"OTEL_{signal}_EXPORTER")?.Contains("otlp", StringComparison.OrdinalIgnoreCase)
            ?? (Read($"{Prefix}{signal}_ENDPOINT") ?? Read($"{Prefix}ENDPOINT")) is not null)
            ? new(signal)
            : null;

    public void Configure(OtlpExporterOptions options)
    {
        options.Protocol = protocol;
        options.Headers = headers ?? options.Headers;
        if (endpoint is not null)
            options.Endpoint = endpoint;
        if (int.TryParse(timeout, CultureInfo.InvariantCulture, out var milliseconds) && milliseconds > 0)
            options.TimeoutMilliseconds = milliseconds;
    }

    private static string? Read(string name) => Environment.GetEnvironmentVariable(name)?.Trim() is [_, ..] text ? text : null;

    // The library would pass over a bad value in silence, and send to localhost.
    private static Uri? UrlIn(string name) => Read(name) switch
    {
        null => null,
        var text when Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" => url,
        _ => throw new UserErrorException($"{name} must be an http or https URL, such as http://collector:4317."),
    };

    private static OtlpExportProtocol? ProtocolIn(string name) => Read(name)?.ToLowerInvariant() switch
    {
        null => null,
        "grpc" => OtlpExportProtocol.Grpc,
        "http/protobuf" => OtlpExportProtocol.HttpProtobuf,
        _ => throw new UserErrorException($"{name} must be grpc or http/protobuf."),
    };
}
