using System.Device.Gpio;
using Egret.Edge.Settings;

namespace Egret.Edge.Devices;

/// <summary>A lamp on a pin, which is high during its hours, and low once the node has stopped.</summary>
internal sealed class Light(LightSettings settings, Board board, Log log) : IDisposable
{
    private readonly FaultLogger fault = log.About(settings.Place);
    private bool? isOn;

    public void Update(TimeOnly now) => Switch(settings.On.Any(hours => hours.Contains(now)));

    public void Dispose()
    {
        if (isOn == true)
            Switch(false);
    }

    private void Switch(bool on)
    {
        if (on == isOn)
            return;
        try
        {
            isOn = board.Use(pins =>
            {
                if (!pins.IsPinOpen(settings.Pin))
                    pins.OpenPin(settings.Pin, PinMode.Output);
                pins.Write(settings.Pin, on);
                return on;
            });
            fault.Clear();
            log.Info($"The light {settings.Name} is {(on ? "on" : "off")}.");
        }
        catch (EdgeException error)
        {
            fault.Report(error.Message);
        }
    }
}
