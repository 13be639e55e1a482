using Egret.Config;
using static Egret.Decoder.Tests.SyntheticClip;

namespace Egret.Decoder.Tests;

public class MotionTests
{
    [Theory]
    [InlineData("eq=brightness=0.3:enable='lt(mod(t,6),2)'")]
    [InlineData("hue=s=0:b=2:enable='gte(t,5)'")]
    [InlineData("eq=brightness='-0.02*t':eval=frame")]
    public async Task A_change_of_light_is_not_motion(string light) => Assert.Equal(
        0, (await ObserveAsync(await MakeAsync($"{Bars},{light}", 14))).Max(observation => observation.Motion.Count));

    [Fact]
    public async Task Someone_who_comes_just_after_night_vision_is_seen() => Assert.Contains(
        await ObserveAsync(await MakeAsync($"{Visit(6, 2)},hue=s=0:b=-2:enable='gte(t,5.5)'", 10)),
        observation => observation.Sightings.Any(sighting => sighting.Novelty > 0.2));

    [Fact]
    public async Task A_faint_figure_in_a_dark_picture_is_seen() => Assert.Contains(
        await ObserveAsync(await MakeAsync($"{Visit(3, 2)},lutyuv=y=16+val/8", 6)), observation => observation.Motion.Count > 0);

    [Theory]
    [InlineData("0.5,0,1,0,1,1,0.5,1", false)]
    [InlineData("320,0,640,0,640,360,320,360", false)]
    [InlineData("0,0,0.4,0,0.4,1,0,1", true)]
    public async Task A_mask_hides_motion_under_it(string mask, bool seen)
    {
        var camera = new CameraConfig { Detect = new() { Width = 640 }, Motion = new() { Mask = [Polygon.FromText(mask)] } };

        Assert.Equal(
            seen,
            (await ObserveAsync(await MakeAsync(Visit(3, 2), 6), camera)).Exists(observation => observation.Motion.Count > 0));
    }
}
