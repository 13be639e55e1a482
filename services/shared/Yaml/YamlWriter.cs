using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using ScalarEvent = YamlDotNet.Core.Events.Scalar;

namespace Egret.Config.Yaml;

/// <summary>Writes nodes as YAML. The emitter quotes whatever needs it, so no value can turn into structure.</summary>
public static class YamlWriter
{
    public static string Write(Mapping root)
    {
        using var text = new StringWriter { NewLine = "\n" };
        var emitter = new Emitter(text, EmitterSettings.Default.WithIndentedSequences().WithNewLine("\n"));
        emitter.Emit(new StreamStart());
        emitter.Emit(new DocumentStart());
        Emit(emitter, root);
        emitter.Emit(new DocumentEnd(isImplicit: true));
        emitter.Emit(new StreamEnd());
        return text.ToString();
    }

    private static void Emit(Emitter emitter, Node node)
    {
        switch (node)
        {
            case Mapping map:
                emitter.Emit(new MappingStart());
                foreach (var (key, value) in map.Entries)
                {
                    Emit(emitter, key, key is "<<" or "" ? ScalarStyle.DoubleQuoted : ScalarStyle.Plain);
                    Emit(emitter, value);
                }

                emitter.Emit(new MappingEnd());
                break;
            case Sequence list:
                emitter.Emit(new SequenceStart(default, default, isImplicit: true, SequenceStyle.Block));
                list.Items.ForEach(item => Emit(emitter, item));
                emitter.Emit(new SequenceEnd());
                break;
            case Scalar scalar:
                var style = !scalar.Quoted ? ScalarStyle.Plain
                    : SuitsBlock(scalar.Text) ? ScalarStyle.Literal
                    : ScalarStyle.DoubleQuoted;
                Emit(emitter, scalar.IsNull ? "null" : scalar.Text, style, scalar.Tag);
                break;
        }
    }

    // A block has no escapes, so a reader would turn any other kind of line break into \n.
    private static bool SuitsBlock(string text) =>
        text.Contains('\n')
            && text.All(letter => letter is ' ' or '\n' || !(char.IsWhiteSpace(letter) || char.IsControl(letter)));

    private static void Emit(Emitter emitter, string text, ScalarStyle style, string? tag = null) =>
        emitter.Emit(new ScalarEvent(default, tag is null ? default : new TagName(tag), text, style, tag is null, tag is null));
}
