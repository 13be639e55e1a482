using System.Device.Gpio;

namespace Egret.Edge.Devices;

/// <summary>The machine's pins and its 1-Wire bus. Neither is touched unless a light or a sensor needs it.</summary>
/// <param name="driver">Null: the best one for this board.</param>
internal sealed class Board(string sysfs = "/sys", GpioDriver? driver = null) : IDisposable
{
    private readonly Lock gate = new();
    private GpioController? pins;

    public string OneWireFolder => Path.Combine(sysfs, "bus/w1/devices");

    /// <summary>Lets one thread at the pins at a time: they share registers.</summary>
    /// <exception cref="EdgeException">There are none, or they are not this user's.</exception>
    public T Use<T>(Func<GpioController, T> use)
    {
        lock (gate)
        {
            try
            {
                return use(pins ??= driver is null ? new() : new(driver));
            }
            // Each of the library's drivers fails in its own way.
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                throw new EdgeException(
                    $"The pin cannot be used: {error.Message.TrimEnd('.')}. " +
                    "Check that libgpiod is installed, and the user in the group gpio.");
            }
        }
    }

    public void Dispose() => pins?.Dispose();
}
