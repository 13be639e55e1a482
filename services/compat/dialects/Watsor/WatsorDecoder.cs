using System.Text.RegularExpressions;
using Egret.Config;
using Egret.Config.Yaml;

namespace Egret.Dialects.Watsor;

/// <summary>Sorts Watsor's one ffmpeg command line into how to read, decode and filter, and how often to look.</summary>
internal static partial class WatsorDecoder
{
    public static void Translate(Node decoder, Mapping camera, Mapping input, ProblemList problems)
    {
        var words = decoder.AsList().OfType<Scalar>().ToList();
        var split = words.FindIndex(word => word.Text == "-i");
        if (split < 0 || words.Count != decoder.AsList().Count)
        {
            problems.Error(decoder.Place, "Expected a list of ffmpeg's arguments, with -i among them.");
            return;
        }

        List<Node> reading = [], decoding = [];
        for (var at = 0; at < split; at++)
        {
            if (DecodingOption().IsMatch(words[at].Text) && at + 1 < split)
                decoding.AddRange(words[at], words[++at]);
            else
                reading.Add(words[at]);
        }

        input["input_args"] = reading.Count > 0 ? new Sequence(decoder.Place, reading) : null;
        input["hwaccel_args"] = decoding.Count > 0 ? new Sequence(decoder.Place, decoding) : null;
        for (var at = split + 1; at < words.Count; at++)
        {
            var (option, value) = (words[at].Text, words.ElementAtOrDefault(at + 1));
            if (IdleFlag().IsMatch(option))
                continue;
            at++;
            if (option is "-vf" or "-filter:v" && value is not null)
                TranslateFilters(value, camera, input);
            else if (option is "-r" && value?.AsNumber() is not null)
                OfferRate(value, camera);
            else if (!IdleOption().IsMatch(option))
                problems.Warn(decoder.Place, "Of the arguments after -i, Egret uses only the frame rate and -vf.");
        }
    }

    private static void TranslateFilters(Scalar chain, Mapping camera, Mapping input)
    {
        var filters = chain.Text.Split(',').Where(filter => !OnDevice().IsMatch(filter.Trim())).ToList();
        foreach (var rate in filters.Select(filter => Rate().Match(filter.Trim())).Where(rate => rate.Success))
            OfferRate(new(chain.Place, rate.Groups[1].Value), camera);
        // The camera's width and height already say what scale says, and filtering costs an encoder.
        if (!filters.TrueForAll(filter => Rate().IsMatch(filter.Trim()) || Resizing().IsMatch(filter.Trim())))
            input["video_filter"] = chain with { Text = string.Join(',', filters) };
    }

    private static void OfferRate(Scalar rate, Mapping camera)
    {
        camera.Offer("detect.fps", rate);
        camera.Offer("watsor.fps", rate);
    }

    [GeneratedRegex("^-(hwaccel.*|c:v|codec:v|vcodec)$")]
    private static partial Regex DecodingOption();

    [GeneratedRegex("^(?:fps=)+([0-9.]+)(:|$)")]
    private static partial Regex Rate();

    [GeneratedRegex(@"^(scale=(w=)?-?\d+[:x](h=)?-?\d+|format=\w+)$")]
    private static partial Regex Resizing();

    [GeneratedRegex(@"^(hw(download|upload|map)\w*|scale_(vaapi|npp|cuda|qsv))(=|$)")]
    private static partial Regex OnDevice();

    [GeneratedRegex("^-([asd]n|y|hide_banner|nostdin|nostats)$")]
    private static partial Regex IdleFlag();

    // Raw output is Watsor's own plumbing.
    [GeneratedRegex("^-(f|pix_fmt|s|c:v|vcodec|vsync|fps_mode|threads|loglevel|v)$")]
    private static partial Regex IdleOption();
}
