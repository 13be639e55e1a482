using System.Collections.Concurrent;
using System.Device.Gpio;
using System.Diagnostics;

namespace Egret.Edge.Tests;

/// <summary>A GPIO driver that remembers what is written, and answers a start signal as a DHT does.</summary>
/// <param name="dhtData">The sensor's four bytes, without their sum. Empty: nothing is wired.</param>
internal sealed class TestPins(params byte[] dhtData) : GpioDriver
{
    private readonly Dictionary<int, PinMode> modes = [];
    private readonly Queue<(bool High, bool Long)> answer = [];

    public ConcurrentDictionary<int, PinValue> Levels { get; } = [];

    protected override int PinCount => 28;

    protected override void SetPinMode(int pinNumber, PinMode mode)
    {
        modes[pinNumber] = mode;
        answer.Clear();
        if (mode == PinMode.Output || dhtData.Length == 0)
            return;
        var bits = dhtData.Append((byte)dhtData.Sum(each => each))
            .SelectMany(each => Enumerable.Range(0, 8).Select(bit => (each << bit & 0x80) != 0));
        // Each level lasts for two reads, since the read that sees it change belongs to the wait before.
        foreach (var isOne in bits.Prepend(true))
        {
            foreach (var step in new[] { (false, false), (false, false), (true, false), (true, isOne) })
                answer.Enqueue(step);
        }

        answer.Enqueue((false, false));
    }

    protected override PinValue Read(int pinNumber)
    {
        if (!answer.TryDequeue(out var step))
            return PinValue.High;
        for (var began = Stopwatch.GetTimestamp(); step.Long && Stopwatch.GetElapsedTime(began).TotalMicroseconds < 70;)
            Thread.SpinWait(1);
        return step.High;
    }

    protected override void Write(int pinNumber, PinValue value) => Levels[pinNumber] = value;

    protected override PinMode GetPinMode(int pinNumber) => modes.GetValueOrDefault(pinNumber);

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

    protected override void OpenPin(int pinNumber) => ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(pinNumber, PinCount);

    protected override void ClosePin(int pinNumber) => modes.Remove(pinNumber);

    protected override WaitForEventResult WaitForEvent(
        int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
        throw new NotSupportedException();

    protected override void AddCallbackForPinValueChangedEvent(
        int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
        throw new NotSupportedException();

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
        throw new NotSupportedException();
}
