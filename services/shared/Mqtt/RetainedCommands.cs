using Egret.Store;

namespace Egret.Mqtt;

/// <summary>
/// A broker hands a retained command out again at each connection. Obeyed again, an old OFF would disarm what has since been
/// armed on a page, so only one that came while Egret was away counts.
/// </summary>
public sealed class RetainedCommands(Database database)
{
    internal static readonly Schema Schema = new("mqtt_commands",
    [
        "CREATE TABLE mqtt_commands (topic TEXT PRIMARY KEY, payload TEXT NOT NULL);",
    ]);

    public async Task RunUnlessRepeatedAsync(MqttMessage message, Func<Task> run, CancellationToken ct)
    {
        var command = new { message.Topic, Payload = message.Command() };
        if (message.Retain && command.Payload == await database.FindAsync<string?>(
            "SELECT payload FROM mqtt_commands WHERE topic = @Topic", command, ct))
        {
            return;
        }

        // One that is refused throws, so there are no more rows than switches.
        await run();
        await database.ExecuteAsync(
            "INSERT INTO mqtt_commands VALUES (@Topic, @Payload) ON CONFLICT (topic) DO UPDATE SET payload = excluded.payload",
            command,
            ct);
    }
}
