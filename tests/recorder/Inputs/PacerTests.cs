using Egret.Recorder.Inputs.Files;

namespace Egret.Recorder.Tests.Inputs;

public sealed class PacerTests
{
    [Fact]
    public void A_stop_lets_no_frame_through_before_it_is_due()
    {
        var pacer = new Pacer(TimeProvider.System);
        pacer.WaitFor(0, isVideo: true, CancellationToken.None);

        Assert.Throws<OperationCanceledException>(() => pacer.WaitFor(4_000_000, isVideo: true, new(canceled: true)));
    }
}
