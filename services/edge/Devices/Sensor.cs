using System.Globalization;
using Egret.Edge.Sending;
using Egret.Edge.Settings;
using Iot.Device.DHTxx;

namespace Egret.Edge.Devices;

/// <summary>A thermometer, perhaps with a hygrometer. A reading is sent when it is far enough from the last one sent.</summary>
internal sealed class Sensor(SensorSettings settings, string node, Board board, MessageSender sender, Log log) : IDisposable
{
    // A DHT is read by timing pulses, which fails whenever Linux interrupts, and it needs 2 s between readings.
    private const int DhtTries = 5;
    private static readonly TimeSpan DhtPause = TimeSpan.FromSeconds(3);

    private readonly FaultLogger fault = log.About(settings.Place);
    private DhtBase? dht;
    private double? sentTemperature, sentHumidity;

    public string Name => settings.Name;

    public TimeSpan Interval => settings.Interval;

    public void Report(CancellationToken ct)
    {
        try
        {
            var isDht = settings.Type != SensorType.Ds18B20;
            var (celsius, humidity) = isDht ? ReadDht(ct) : (Ds18B20.ReadCelsius(board.OneWireFolder, settings.Id), null);
            fault.Clear();
            var degrees = settings.Celsius ? celsius : (celsius * 9 / 5) + 32;
            // imagenode's forms, which users' scripts read: whole degrees from a DS18B20, and tenths from a DHT.
            Send(
                "Temp",
                isDht ? Math.Round(degrees, 1) : Math.Truncate(degrees),
                isDht ? "0.0" : "0",
                settings.Celsius ? "C" : "F",
                ref sentTemperature);
            if (humidity is { } percent)
                Send("humidity", Math.Round(percent, 1), "0.0", "%", ref sentHumidity);
        }
        catch (EdgeException error)
        {
            fault.Report($"{settings.Name} cannot be read. {error.Message}");
        }
    }

    public void Dispose() => dht?.Dispose();

    private void Send(string type, double value, string format, string unit, ref double? sent)
    {
        if (sent is { } last && Math.Round(Math.Abs(value - last), 3) < settings.MinDifference)
            return;
        sent = value;
        // Adding nought turns -0 into 0.
        sender.Event(new(node, "", type, $"{(value + 0.0).ToString(format, CultureInfo.InvariantCulture)} {unit}"));
    }

    private (double Celsius, double? Humidity) ReadDht(CancellationToken ct)
    {
        for (var tries = 1; ; tries++)
        {
            var reading = board.Use<(double, double?)?>(pins =>
            {
                dht ??= settings.Type == SensorType.Dht11
                    ? new Dht11(settings.Pin, pins, false)
                    : new Dht22(settings.Pin, pins, false);
                return dht.TryReadTemperature(out var temperature) && dht.TryReadHumidity(out var humidity)
                    ? (temperature.DegreesCelsius, humidity.Percent)
                    : null;
            });
            if (reading is not null)
                return reading.Value;
            if (tries == DhtTries || ct.WaitHandle.WaitOne(DhtPause))
                throw new EdgeException($"Nothing sound came on pin {settings.Pin}. Check the wiring and gpio.");
        }
    }
}
