using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Net;

namespace Egret.Config;

/// <summary>The last five keys are imagehub's, with its spellings and units.</summary>
public sealed record HubConfig
{
    [Description("Where nodes connect, such as tcp://*:5555. A bare port is on the address that the pages are served on.")]
    public IReadOnlyList<string> Listen { get; init; } = [];

    [Description("Publishers of pictures, or of an outpost's log, to connect to, such as tcp://barn:5567.")]
    public IReadOnlyList<string> Subscribe { get; init; } = [];

    [Description("Whether the hub subscribes to the addresses that an outpost names in its greeting.")]
    public bool FollowOutposts { get; init; } = true;

    [Description("Whether each view becomes a camera by itself. When false, only those that an input names with hub://.")]
    public bool Cameras { get; init; } = true;

    [Description("The most nodes that are taken.")]
    [Range(1, 1000), Unit("nodes")]
    public int MaxNodes { get; init; } = 100;

    [Description("How long the nodes' events and readings are kept in the database.")]
    [Range(1.0, 100_000), Unit("days")]
    public double HistoryDays { get; init; } = 365;

    [Description("Past this, the oldest files in the image folders are deleted. Absent: 10, or none if data_directory is set.")]
    [Range(0.001, 1_000_000), Unit("gigabytes")]
    public double? MaxGb { get; init; }

    [Description("Encryption with ZeroMQ's CURVE. 'egret hub keys' makes a pair of keys.")]
    public CurveConfig Curve { get; init; } = new();

    [Description("The folder for images and logs. Absent: imagehub_data in Egret's data folder.")]
    public string? DataDirectory { get; init; }

    [Description("The most files in one day's image folder. Absent: no limit.")]
    [Range(0, 100_000_000), Unit("files")]
    public int? MaxImagesWrite { get; init; }

    [Description("Minutes without a message after which a node is silent.")]
    [Range(0.01, 100_000), Unit("minutes")]
    public double Patience { get; init; } = 10;

    [Description("The most messages that wait to be written. Further senders are told that the hub is busy.")]
    [Range(1, 100_000), Unit("messages")]
    public int Queuemax { get; init; } = 500;

    [Description("Whether these settings are logged when the hub starts.")]
    public bool PrintSettings { get; init; }

    /// <summary>Reads an item of <see cref="Listen"/>. Null if it is no address.</summary>
    public static IPEndPoint? EndPointOf(string listen, IPAddress pagesAddress) => ListenText.Parse(
        listen.Replace("tcp://", "", StringComparison.OrdinalIgnoreCase).Replace("*:", ":"), pagesAddress);
}

public sealed record CurveConfig
{
    [Description("When set, only nodes that have its public key can connect to the addresses in listen.")]
    public Secret? SecretKey { get; init; }

    [Description("When set, the public key that every publisher must have.")]
    public Secret? PublisherKey { get; init; }
}
