using System.Text.Json.Nodes;
using Egret.Config.Schema;
using Egret.Config.Yaml;
using static Egret.Config.Tests.Configs;

namespace Egret.Config.Tests;

public sealed class SchemaWalkTests
{
    private const string Outline = "'0,0,0.5,0,0.5,0.5'";

    // A name is a camera, zone or label here, so that each of the schema's tables has an entry to put keys in.
    private const string Base = """
        go2rtc: {streams: {feed: 'rtsp://cam/1'}}
        notifications: {channels: {first: {ntfy: {url: 'https://192.0.2.1/topic'}}}}
        cameras:
          person:
            ffmpeg: {inputs: [{path: 'rtsp://cam/{FRIGATE_PASSWORD}'}, {path: 'rtsp://127.0.0.1:8554/feed'}]}
            zones: {person: {coordinates: '0,0,1,0,1,1'}}
        """;

    // For the keys whose type does not say enough.
    private static readonly Dictionary<string, string> Samples = new()
    {
        ["version"] = "0.99",
        ["environment_vars"] = "{FRIGATE_PASSWORD: other}",
        ["go2rtc"] = "{streams: {feed: 'rtsp://cam/2'}}",
        ["input_args"] = "-rtsp_transport udp",
        ["hwaccel_args"] = "preset-vaapi",
        ["retain"] = "{days: 3}",
        ["retain_days"] = "3",
        ["name"] = "other",
        ["events"] = "{pre_capture: 9}",
        ["coordinates"] = Outline,
        ["mask"] = Outline,
        ["roles"] = "[record, detect, audio]",
        ["labelmap"] = "{2: person}",
        ["trusted_networks"] = "192.0.2.0/24",
        ["networks"] = "192.0.2.0/24",
        ["schemes"] = "file",
        ["trusted_proxies"] = "192.0.2.0/24",
        ["public_url"] = "https://video.example",
        ["listen"] = "127.0.0.1:9554",
        ["subscribe"] = "tcp://192.0.2.1:5567",
        ["secret_key"] = new('k', 40),
        ["publisher_key"] = new('k', 40),
        ["vod_proxy_url"] = "http://192.0.2.1:5010",
        ["track"] = "dog",
        ["base_url"] = "https://192.0.2.1",
        ["url"] = "https://192.0.2.1/other",
        ["timezone"] = "Europe/London",
        ["hours"] = "22:00-06:00",
        ["to"] = "other@example.com",
        ["from"] = "other@example.com",
        ["on"] = "detection",
        ["channels"] = "first",
        ["gstreamer"] = "{video_format: h264}",
        ["gpu"] = "1",
        ["auth.roles"] = "{family: [person]}",
        ["separator"] = "'|'",
        ["logout_url"] = "https://auth.example/logout",
        ["audio_format"] = "none",
        ["raw_pipeline"] = "[videotestsrc, fdsink]",
    };

    private static readonly JsonObject Schema = ConfigSchema.Create();

    [Fact]
    public void Every_key_changes_the_config_or_says_that_it_does_not()
    {
        var keys = Keys(Schema, [], false).Where(key => key.IsLeaf).ToList();

        Assert.True(keys.Count > 300, $"{keys.Count} keys");
        Assert.All(keys, key =>
        {
            // A mask is compared with itself switched on.
            var before = key.Path is [.., "mask", _, "enabled"] ? Load(key.Path, "true") : Parse(Base);
            var after = Load(
                key.Path, Samples.GetValueOrDefault(string.Join('.', key.Path)) ?? Value(key.Path[^1], key.Schema));
            var warned = after.Warnings.Select(warning => warning.Message)
                .Except(before.Warnings.Select(warning => warning.Message)).Any();
            var changed = !ConfigJson.Same(
                (object[])[before.Good(), before.Good().CameraDefaults], [after.Good(), after.Good().CameraDefaults]);
            Assert.True(warned || (changed && !key.HasNoEffect), string.Join('.', key.Path));
        });
    }

    [Fact]
    public void Every_key_that_is_misspelt_is_an_error_that_offers_it()
    {
        Assert.All(Keys(Schema, [], false), key =>
        {
            var errors = Load([.. key.Path[..^1], key.Path[^1] + "q"], "1").Errors;
            Assert.Contains(errors, error => error.Message.EndsWith($"Did you mean '{key.Path[^1]}'?", StringComparison.Ordinal));
        });
    }

    [Fact]
    public void Every_key_has_a_title_and_help_and_numbers_have_defaults_and_units()
    {
        var keys = Keys(Schema, [], false).ToList();

        Assert.All(keys, key =>
            Assert.True($"{key.Schema["title"]}" != "" && $"{key.Schema["description"]}" != "", string.Join('.', key.Path)));
        var capture = keys.Single(key => key.Path is ["record", "alerts", "pre_capture"]).Schema;
        Assert.Equal("Pre capture 5 seconds", $"{capture["title"]} {capture["default"]} {capture["x-unit"]}");
    }

    private static IEnumerable<Key> Keys(JsonNode schema, string[] path, bool hasNoEffect)
    {
        if (schema["$ref"] is { } reference)
            return Keys(Schema["$defs"]![$"{reference}".Split('/')[^1]]!, path, hasNoEffect);
        if (schema["anyOf"] is JsonArray forms)
            return forms.Select(form => Keys(form!, path, hasNoEffect)).FirstOrDefault(keys => keys.Any()) ?? [];
        if (schema["items"] is { } item)
            return Keys(item, [.. path, "0"], hasNoEffect);
        if (schema["additionalProperties"] is JsonObject entry)
            return Keys(entry, [.. path, "person"], hasNoEffect);
        return (schema["properties"]?.AsObject() ?? []).SelectMany(property =>
        {
            var idle = hasNoEffect || property.Value!["x-no-effect"] is not null;
            var inner = Keys(property.Value!, [.. path, property.Key], idle).ToList();
            return inner.Prepend(new([.. path, property.Key], property.Value!, idle, inner.Count == 0 || property.Key == "mask"));
        });
    }

    private static string Value(string name, JsonNode schema) => Samples.GetValueOrDefault(name) ?? schema switch
    {
        _ when schema["enum"] is JsonArray names => $"{names.First(each => $"{each}" != $"{schema["default"]}")}",
        _ when schema["additionalProperties"] is { } entry => $"{{person: {Value("", entry)}}}",
        _ when $"{schema["type"]}" == "boolean" => $"{schema["default"]?.GetValue<bool>() != true}",
        _ when schema["maximum"] is { } most => $"{most}",
        _ => "person",
    };

    private static ConfigResult Load(string[] path, string value)
    {
        var root = YamlReader.Parse(Base, "config.yml", new())!;
        var place = new Place("config.yml", 9, name: string.Join('.', path));
        Node at = root;
        for (var step = 0; step < path.Length - 1; step++)
        {
            at = at is Sequence list ? list.Items[0]
                : ((Mapping)at)[path[step]] ??= path[step + 1] == "0"
                    ? new Sequence(place, [new Mapping(place)])
                    : new Mapping(place);
            if (step > 0 && path[step - 1] == "inputs")
                ((Mapping)at).Offer("path", new Scalar(place, Url));
        }

        // What the key needs beside it to mean anything.
        if (path is [.., "mask", _, _])
            ((Mapping)at).Offer("coordinates", new Scalar(place, "0,0,1,0,1,1"));
        if (path is [.., "mail", _])
        {
            ((Mapping)at).Offer("host", new Scalar(place, "192.0.2.1"));
            ((Mapping)at).Offer("to", new Scalar(place, "me@example.com"));
        }

        if (path is ["tls", "key"])
            ((Mapping)at).Offer("certificate", new Scalar(place, "chain.pem"));
        if (path is [.., "webhook" or "ntfy", _])
            ((Mapping)at).Offer("url", new Scalar(place, "https://192.0.2.1/topic"));
        ((Mapping)at)[path[^1]] = YamlReader.Parse($"a: {value}", "config.yml", new())!["a"];
        return ConfigFile.Resolve(root, "config.yml", new(), Usual);
    }

    private sealed record Key(string[] Path, JsonNode Schema, bool HasNoEffect, bool IsLeaf);
}
