using Egret.Config.Yaml;

namespace Egret.Edge.Settings;

internal enum SensorType
{
    Ds18B20,
    Dht11,
    Dht22,
}

/// <param name="Id">A DS18B20's name on its bus. Null: the first.</param>
internal sealed record SensorSettings(
    Place Place, string Name, SensorType Type, int Pin, string? Id, bool Celsius, TimeSpan Interval, double MinDifference)
{
    public const int LastPin = 53;

    public static SensorSettings Read(string label, Section sensor)
    {
        var type = sensor.Choice("type", null, "DS18B20", "DHT11", "DHT22") switch
        {
            "DHT11" => SensorType.Dht11,
            "DHT22" => SensorType.Dht22,
            _ => SensorType.Ds18B20,
        };
        if (!sensor.Has("type"))
            sensor.Error("type", "The sensor needs a type: DS18B20, DHT11 or DHT22.");
        var pin = sensor.Whole("gpio", 0, LastPin, 4);
        if (type != SensorType.Ds18B20)
            sensor.Warn("id", "Only a DS18B20 has an id.");
        else if (pin != 4)
            sensor.Warn("gpio", $"The kernel picks a DS18B20's pin. Put 'dtoverlay=w1-gpio,gpiopin={pin}' in config.txt.");
        return new(
            sensor.Place,
            sensor.Text("name") ?? label,
            type,
            pin,
            sensor.Text("id"),
            Celsius: sensor.Choice("unit", "F", "F", "C") == "C",
            TimeSpan.FromMinutes(sensor.Number("read_interval_minutes", 0.01, 10_080, 10)!.Value),
            sensor.Number("min_difference", 0, 1000, 1)!.Value);
    }
}
