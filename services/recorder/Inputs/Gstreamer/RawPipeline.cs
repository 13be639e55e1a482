using Egret.Config;
using static Egret.Media.Gstreamer.PipelineText;

namespace Egret.Recorder.Inputs.Gstreamer;

/// <summary>
/// Takes over the sinks of a user's own pipeline. What went to <c>splitmuxsink</c> is the stream. Frames that went to
/// <c>fdsink</c> are the stream only where there is no other, since Egret would have to encode them.
/// </summary>
internal static class RawPipeline
{
    public static List<string> Build(IEnumerable<Source> items)
    {
        var words = InputPipeline.WithoutIdleProperties(Linked(items.Select(item => item.Reveal())));
        if (!words.Contains("splitmuxsink"))
        {
            if (words.IndexOf("fdsink") is >= 0 and var sink)
                Replace(words, sink, ["identity", "sync=true", Link, .. InputPipeline.Muxer("egret_mux")]);
            return words;
        }

        while (words.IndexOf("fdsink") is >= 0 and var frames)
            CutBranch(words, frames);
        var at = words.IndexOf("splitmuxsink");
        var name = PropertiesOf(words, at).LastOrDefault(word => word.StartsWith("name=", StringComparison.Ordinal))
            ?["name=".Length..] ?? "egret_mux";
        Replace(words, at, InputPipeline.Muxer(name));
        return words.ConvertAll(word => word == $"{name}.video" ? $"{name}.video_0" : word);
    }

    private static IEnumerable<string> PropertiesOf(List<string> words, int element) =>
        words.Skip(element + 1).TakeWhile(word => word.Contains('=', StringComparison.Ordinal));

    private static void Replace(List<string> words, int element, List<string> with)
    {
        words.RemoveRange(element, 1 + PropertiesOf(words, element).Count());
        words.InsertRange(element, with);
    }

    // Back to the tee that it starts from, so that nothing is decoded only to be thrown away.
    private static void CutBranch(List<string> words, int sink)
    {
        Replace(words, sink, ["fakesink", "sync=false", "async=false"]);
        for (var link = sink - 1; link > 0 && words[link] == Link;)
        {
            var element = words.FindLastIndex(link - 1, word => word == Link || !word.Contains('=', StringComparison.Ordinal));
            if (element >= 0 && (words[element] == "tee" || words[element].Contains('.', StringComparison.Ordinal)))
            {
                words.RemoveRange(link + 1, sink - link - 1);
                return;
            }

            // Caps look like a property, and have no element before them.
            link = element < 0 || words[element] == Link ? element : element - 1;
        }
    }
}
