using System.Net;
using Egret.Platform;

namespace Egret.Cluster.Tests;

public sealed class SettingsTests
{
    [Theory]
    [InlineData("EGRET_POSTGRES", "Host=db;Password=hunter2", "EGRET_POSTGRES is not a URL")]
    [InlineData("EGRET_POSTGRES", "mysql://u:hunter2@db/egret", "EGRET_POSTGRES is not a URL")]
    [InlineData("EGRET_POSTGRES", "postgres://db/egret?password=hunter2", "the option 'password'")]
    [InlineData("EGRET_POSTGRES", "", "A cluster needs both")]
    [InlineData("EGRET_REDIS", "redis://:hunter2@cache/zero", "only the number of a database")]
    [InlineData("EGRET_SECRET", "hunter2", "16 or more")]
    [InlineData("EGRET_SECRET_FILE", "/nonexistent", "EGRET_SECRET_FILE cannot be read")]
    [InlineData("EGRET_TLS_CERT", "a.pem", "Set all of")]
    [InlineData("EGRET_DETECTORS", "detector", "'detector' is not a host and a port")]
    [InlineData("EGRET_NODE", "../a", "EGRET_NODE may have")]
    [InlineData("EGRET_ADVERTISE", "host:1", "Leave out any port")]
    public void A_wrong_variable_is_named_and_its_secret_is_not(string name, string value, string expected)
    {
        var variables = new Dictionary<string, string>
        {
            ["EGRET_POSTGRES"] = "postgres://db",
            ["EGRET_REDIS"] = "redis://cache",
            ["EGRET_SECRET"] = "0123456789abcdef",
            [name] = value,
        };
        var (settings, listen) = (new ClusterSettings(variables.GetValueOrDefault), new IPEndPoint(IPAddress.Loopback, 1));

        var error = Assert.Throws<UserErrorException>(() =>
            (settings.Joins, settings.Guard, settings.Detectors, settings.NameFor(listen), settings.Advertised(listen)));

        Assert.Contains(expected, error.Message);
        Assert.DoesNotContain("hunter2", error.Message);
    }

    [Theory]
    [InlineData("postgres://me:p@ss:w/rd#1@db:1/cams", "p@ss:w/rd#1")]
    [InlineData("postgres://me:p%40ss@db:1/cams?sslmode=require", "p@ss")]
    public void A_password_may_be_written_as_it_is_or_escaped(string url, string password)
    {
        var server = ServerUrl.Parse("URL", url, "", "postgres");

        Assert.Equal(("me", password, "db", 1, "cams"), (server.User, server.Password, server.Host, server.Port, server.Path));
    }
}
