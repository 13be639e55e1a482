namespace Egret.Testing;

/// <summary>What fools motion detectors, as ffmpeg filters for 768×576 at 10 frames a second, from second 6 on.</summary>
public sealed record Nuisance(string Name, string Filters)
{
    public static IReadOnlyList<Nuisance> All { get; } =
    [
        new(
            "Lights switching",
            "lutyuv=y='16+(val-16)*0.45':enable='gte(t,6)*lt(mod(t,7),3)'," +
            "vignette=a=PI/3:x0=w*0.7:enable='gte(t,6)*lt(mod(t,5),2)'"),
        new(
            "Day turning to infrared",
            "eq=brightness='-0.04*(t-6)':eval=frame:enable='between(t,6,10)',gblur=6:enable='between(t,10,10.6)'," +
            "colorchannelmixer=.1:1.1:0:0:.1:1.1:0:0:.1:1.1:0:0:enable='gte(t,10)',format=yuv420p," +
            "vignette=PI/4:enable='gte(t,10)',noise=c0s=14:c0f=t:enable='gte(t,10)'"),
        new("Rain", Falling("384x36", "scale=768:576:flags=bilinear,lut=y=val*0.6", fall: "0.23")),
        new("Snow", Falling("154x115", "scale=768:576:flags=bicubic,gblur=1", fall: "0.021")),
        new(
            "A shaking camera",
            "crop=720:528:x='24+gte(t,6)*(9*sin(t*11)+4*sin(t*29))+gte(t,20)*10':y='24+gte(t,6)*(7*sin(t*7)+4*sin(t*23))'"),
        new(
            "An insect at the lens",
            "null[view];color=white:s=200x200:r=10:d=0.1,format=yuva420p,geq=lum=225:cb=128:cr=128:" +
            "a='255*lt(hypot(X-100,(Y-100)/1.8),30+25*gt(sin(8*atan2(Y-100,X-100)),0.9))',gblur=5,loop=-1:1," +
            "rotate=t*0.9:c=none[insect];[view][insect]overlay=x='280+330*sin(t*0.6)+25*sin(t*9)':" +
            "y='150+230*sin(t*0.37+2)+20*sin(t*13)':enable='gte(t,6)'"),
        new("A sharp shadow", Passing("black", "140*lt(hypot((X-200)/1.6,Y-200),45+12*sin(X/11))", blur: 0.8)),
        new("The shadow of a cloud", Passing("black", "120*lt(hypot(X-200,Y-200),150)", blur: 20)),
        new("Headlights", Passing("white", "130*lt(hypot((X-200)/2,Y-200),55)", blur: 9)),
        new(
            "A tree in the wind",
            "split[view][copy];[copy]crop=230:150:0:0,scale=300:240,unsharp=5:5:2," +
            "rotate='0.09*sin(t*3)+0.04*sin(t*7.3)':c=none,crop=240:170[tree];[view][tree]overlay=x='40+9*sin(t*2.3)':y=390"),
        new(
            "A camera reconnecting",
            "drawbox=c=gray:t=fill:enable='between(t,8,8.3)'," +
            "eq=brightness='0.4*(11-t)/3':eval=frame:enable='between(t,8.3,11)',select='not(between(t,6,7.95))'"),
    ];

    /// <summary>Light or shade, with this opacity over 400×400 pixels, that crosses the road every 5 seconds.</summary>
    private static string Passing(string colour, string opacity, double blur) => FormattableString.Invariant(
        $"null[view];color={colour}:s=400x400:r=10:d=0.1,format=yuva420p,geq=lum='lum(X,Y)':cb=128:cr=128:a='{opacity}',")
        + FormattableString.Invariant($"gblur={blur},loop=-1:1[patch];")
        + "[view][patch]overlay=x='mod(t-6,5)*240-400':y='60+mod(t,15)*12':enable='gte(t,6)'";

    /// <summary>Specks that scroll down over the picture.</summary>
    private static string Falling(string size, string shape, string fall) =>
        $"null[view];color=black:r=10:s={size}:d=0.1,noise=alls=100:allf=u,format=gray,lut=y='255*gte(val,55)',{shape}," +
        $"loop=-1:1,scroll=v=-{fall}:h=0.004[specks];color=white:s=768x576:r=10[white];[white][specks]alphamerge[falling];" +
        "[view][falling]overlay=enable='gte(t,6)'";
}
