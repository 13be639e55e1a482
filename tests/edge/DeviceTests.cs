using System.Device.Gpio;
using System.Text.Json.Nodes;
using Egret.Edge.Devices;
using Egret.Edge.Sending;
using static Egret.Edge.Tests.Files;

namespace Egret.Edge.Tests;

public sealed class DeviceTests : IDisposable
{
    private readonly TempFolder sysfs = new();
    private readonly StringWriter lines = new();
    private readonly Log log;
    private readonly HubOutbox outbox;

    public DeviceTests()
    {
        log = new(lines, TimeProvider.System);
        outbox = new(new(sysfs.Root, 0, log), 50, false, TimeProvider.System);
    }

    [Fact]
    public void A_thermometer_reports_whole_degrees_when_they_have_changed_enough()
    {
        using var sensor = Sensor("type: DS18B20\nmin_difference: 2");

        foreach (var millidegrees in (int[])[25_125, 25_700, 26_500, -20_000])
        {
            Wire("28-0001", millidegrees);
            sensor.Report(default);
        }

        Assert.Equal(["Barn|Temp|77 F", "Barn|Temp|79 F", "Barn|Temp|-4 F"], Sent());
    }

    [Fact]
    public void An_id_picks_among_thermometers()
    {
        Wire("28-0001", 10_000);
        Wire("28-0002", -500);

        Sensor("type: DS18B20\nunit: c\nid: 28-0002").Report(default);

        Assert.Equal(["Barn|Temp|0 C"], Sent());
    }

    [Fact]
    public void A_missing_thermometer_names_its_key_once_and_is_read_when_it_appears()
    {
        using var sensor = Sensor("type: DS18B20");

        sensor.Report(default);
        sensor.Report(default);
        Assert.Contains(
            "imagenode.yaml:4: sensors.T1: T1 cannot be read. There is no DS18B20",
            Assert.Single(lines.ToString().Trim().Split('\n')));
        Wire("28-0001", 0);
        sensor.Report(default);

        Assert.Equal(["Barn|Temp|32 F"], Sent());
    }

    [Theory]
    [InlineData(20_000, "NO")]
    [InlineData(85_000, "YES")]
    public void A_damaged_or_unmeasured_reading_is_not_sent(int millidegrees, string check)
    {
        Wire("28-0001", millidegrees, check);

        Sensor("type: DS18B20").Report(default);

        Assert.Empty(Sent());
        Assert.Contains("are damaged", lines.ToString());
    }

    [Theory]
    [InlineData("DHT22", new byte[] { 0x01, 0xE4, 0x00, 0xF1 }, "75.4 F", "48.4 %")]
    [InlineData("DHT11", new byte[] { 40, 0, 25, 0 }, "77.0 F", "40.0 %")]
    public async Task A_dht_reports_temperature_and_humidity(string type, byte[] data, string temperature, string humidity)
    {
        using var sensor = Sensor($"type: {type}\ngpio: 18", new(data));

        // As on a Pi, a read fails if the thread is interrupted in a pulse. The token spares the pause between tries.
        await Eventually.TrueAsync(() =>
        {
            sensor.Report(new(canceled: true));
            return outbox.Next(TimeSpan.Zero) is not null;
        });

        Assert.Equal([$"Barn|Temp|{temperature}", $"Barn|humidity|{humidity}"], Sent());
    }

    [Fact]
    public void A_silent_dht_names_its_key_and_pin()
    {
        Sensor("type: DHT22\ngpio: 17").Report(new(canceled: true));

        Assert.Contains("sensors.T1: T1 cannot be read. Nothing sound came on pin 17", lines.ToString());
    }

    [Theory]
    [InlineData("continuous", 12, true)]
    [InlineData("(11pm-5am)", 2, true)]
    [InlineData("(11pm-5am)", 5, false)]
    [InlineData("06:00-08:30, 6:30pm-24:00", 19, true)]
    [InlineData("06:00-08:30, 6:30pm-24:00", 18, false)]
    [InlineData("off", 12, false)]
    public void A_light_is_on_in_its_hours_and_off_once_the_node_stops(string on, int hour, bool isOn)
    {
        var pins = new TestPins();
        var light = new Light(Good(Head + Under("lights.L1", $"gpio: 23\non: {on}")).Lights[0], new(sysfs.Root, pins), log);

        light.Update(new(hour, 0));
        Assert.Equal(isOn, (bool)pins.Levels[23]);
        light.Dispose();

        Assert.Equal(PinValue.Low, pins.Levels[23]);
    }

    [Fact]
    public void A_pin_that_the_board_lacks_names_its_key()
    {
        new Light(Good(Head + Under("lights.L1", "gpio: 40")).Lights[0], new(sysfs.Root, new TestPins()), log).Update(default);

        Assert.Contains("lights.L1: The pin cannot be used", lines.ToString());
    }

    public void Dispose()
    {
        outbox.Dispose();
        lines.Dispose();
        sysfs.Dispose();
    }

    private Sensor Sensor(string yaml, TestPins? pins = null) => new(
        Good(Head + Under("sensors.T1", yaml)).Sensors[0],
        "Barn",
        new(sysfs.Root, pins ?? new()),
        new(sendsRaw: true, 95, outbox, null, TimeProvider.System),
        log);

    private void Wire(string id, int millidegrees, string check = "YES") => sysfs.Write(
        $"bus/w1/devices/{id}/w1_slave",
        $"72 01 4b 46 7f ff 0c 10 57 : crc=57 {check}\n72 01 4b 46 7f ff 0c 10 57 t={millidegrees}\n");

    private List<string> Sent()
    {
        List<string> texts = [];
        while (outbox.Next(TimeSpan.Zero) is { } message)
        {
            texts.Add((string)JsonNode.Parse(message.Header)!["msg"]!);
            outbox.Delivered(message);
        }

        return texts;
    }
}
