using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Egret.Config;
using Egret.Editing.Yaml;

namespace Egret.Editing.Secrets;

/// <summary>
/// A config's text with a placeholder for each secret, and the way back. A placeholder is made from the secret's place and
/// not from its value, so it gives nothing away, and every replica makes the same.
/// </summary>
internal sealed partial class MaskedText
{
    private readonly Dictionary<string, string> secrets = [];
    private readonly Dictionary<string, string> sourceOfMasked = [];
    private readonly List<Splice> masks = [];
    private readonly string plain;

    public MaskedText(YamlDocument document)
    {
        plain = document.Text;
        foreach (var value in SecretFinder.In(document))
            MaskValue(value);
        var at = 0;
        foreach (var scalar in document.All.OfType<ScalarSyntax>())
        {
            MaskComments(at, scalar.BodyStart);
            at = Math.Max(at, scalar.End);
        }

        MaskComments(at, plain.Length);
        MaskSource(0, [.. SecretPatterns.ReadAsSyntax(plain)
            .Where(part => !masks.Exists(mask => mask.Start < part.End && part.Start < mask.End))]);
        Text = plain.With(masks);
    }

    /// <summary>For text that is not sound YAML.</summary>
    /// <param name="known">The secrets of the config in force.</param>
    public MaskedText(string broken, IEnumerable<string> known)
    {
        plain = broken;
        var literal = known.Where(secret => secret.Length >= 4).SelectMany(secret => Regex.Matches(broken, Regex.Escape(secret)));
        MaskSource(0, SecretText.Join(
            SecretPatterns.InSource(broken).Concat(literal.Select(match => new Stretch(match.Index, match.Length)))));
        Text = plain.With(masks);
    }

    public string Text { get; }

    /// <summary>Each line of the plain text that holds a secret, by its index, with stars for the secret.</summary>
    public Dictionary<int, string> SecretLines()
    {
        var starred = plain.With(masks.Select(mask => mask with
        {
            Text = Placeholder().Replace(mask.Text.Replace('\n', ' '), "*****")
                + new string('\n', plain.AsSpan()[mask.Start..mask.End].Count('\n')),
        }));
        return starred.Split('\n').Zip(plain.Split('\n')).Index()
            .Where(line => line.Item.First != line.Item.Second).ToDictionary(line => line.Index, line => line.Item.First);
    }

    /// <summary>An edited copy of <see cref="Text"/>, with the secrets back in.</summary>
    /// <exception cref="EditRefusedException">A placeholder is unknown, or stands where its secret would be shown.</exception>
    public YamlDocument Reveal(YamlDocument draft)
    {
        var placeholders = Placeholder().Matches(draft.Text);
        if (placeholders.FirstOrDefault(each => !secrets.ContainsKey(each.Value) && !plain.Contains(each.Value)) is { } unknown)
        {
            throw Refusal(
                $"{unknown.Value} stands for no secret that the file has now. Type the secret itself.", draft, unknown.Index);
        }

        var expected = draft.Values.MapScalars(scalar => scalar with { Text = Fill(scalar.Text) });
        // A secret goes back as it was written, unless that would mean something else where it now stands.
        var revealed = Restore(draft, asWritten: true) is { } same && YamlDocument.Same(same.Values, expected)
            ? same
            : Restore(draft, asWritten: false)
                ?? throw new EditRefusedException("A hidden secret cannot stand there. Type it anew.");

        var (shownNow, shownNext) = (Unmarked(draft.Text), Unmarked(new MaskedText(revealed).Text));
        var used = placeholders.Where(each => secrets.ContainsKey(each.Value));
        foreach (var placeholder in used.DistinctBy(each => Fill(each.Value)))
        {
            var secret = secrets[placeholder.Value];
            if (shownNext.AsSpan().Count(secret) is > 0 and var count && count > shownNow.AsSpan().Count(secret))
            {
                throw Refusal(
                    $"{placeholder.Value} is a secret, and is used where it would be shown. Type a value.",
                    draft,
                    placeholder.Index);
            }
        }

        return revealed;
    }

    /// <summary>The line of a draft that a line of its revealed text came from.</summary>
    public static int LineInDraft(YamlDocument draft, YamlDocument revealed, int line)
    {
        if (line == 0 || draft.Text.AsSpan().Count('\n') == revealed.Text.AsSpan().Count('\n'))
            return line;
        var (before, after) = draft.All.Zip(revealed.All)
            .LastOrDefault(pair => revealed.Text.LineNumber(pair.Second.Start) <= line);
        return before is null ? line : line + draft.Text.LineNumber(before.Start) - revealed.Text.LineNumber(after.Start);
    }

    private static string Unmarked(string text) => Placeholder().Replace(text, "\0");

    private static EditRefusedException Refusal(string message, YamlDocument draft, int at) =>
        new(message, line: draft.Text.LineNumber(at));

    [GeneratedRegex("hidden-[0-9a-f]{8}")]
    private static partial Regex Placeholder();

    private string Fill(string text) => Placeholder().Replace(text, each => secrets.GetValueOrDefault(each.Value, each.Value));

    private YamlDocument? Restore(YamlDocument draft, bool asWritten)
    {
        List<Splice> splices = [];
        foreach (var scalar in draft.All.OfType<ScalarSyntax>().Where(scalar => Fill(scalar.Text) != scalar.Text))
        {
            var source = draft.Text[scalar.BodyStart..scalar.End];
            var restored = !asWritten ? Rendering.Quote(Fill(scalar.Text))
                : sourceOfMasked.GetValueOrDefault(source)
                    ?? (scalar.IsPlain ? Rendering.Text(Fill(scalar.Text), isText: true, scalar.InFlow) : Fill(source));
            splices.Add(new(scalar.BodyStart, scalar.End, restored));
        }

        var besideValues = draft.Text.With(splices.Select(each => each with { Text = new(' ', each.End - each.Start) }));
        var inComments = Placeholder().Matches(besideValues)
            .Select(each => new Splice(each.Index, each.Index + each.Length, Fill(each.Value).ReplaceLineEndings(" ")));
        return YamlDocument.Parse(draft.Text.With([.. splices, .. inComments]));
    }

    private void MaskValue(SecretValue value)
    {
        var (scalar, path, parts) = value;
        var source = plain[scalar.BodyStart..scalar.End];
        var hidden = parts.ConvertAll(part => Hide(scalar.Text, part, path));
        var offset = source.IndexOf(scalar.Text, StringComparison.Ordinal);
        var masked = offset >= 0 && !source.Contains('\n', StringComparison.Ordinal)
            ? source.With(hidden.Select(mask => new Splice(mask.Start + offset, mask.End + offset, mask.Text)))
            : Rendering.Quote(scalar.Text.With(hidden));
        sourceOfMasked[masked] = source;
        masks.Add(new(scalar.BodyStart, scalar.End, masked));
    }

    private void MaskComments(int start, int end)
    {
        while (start < end && plain.IndexOf('#', start, end - start) is >= 0 and var hash)
        {
            start = plain.LineEnd(hash);
            MaskSource(hash, SecretPatterns.InComment(plain[plain.LineStart(hash)..start], plain.Column(hash)));
        }
    }

    private void MaskSource(int offset, List<Stretch> parts) =>
        parts.ForEach(part => masks.Add(Hide(plain, part with { Start = offset + part.Start }, PlaceOf(offset + part.Start))));

    // The line's words before the secret, which an edit of other lines leaves as they are.
    private string PlaceOf(int at)
    {
        var start = plain.LineStart(at);
        return masks.Exists(mask => mask.End > start && mask.Start < at) ? "" : plain[start..at];
    }

    private Splice Hide(string text, Stretch part, string place)
    {
        for (var number = 0; ; number++)
        {
            var placeholder =
                $"hidden-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{place} {number}")), 0, 4)}";
            if (secrets.TryAdd(placeholder, text.Substring(part.Start, part.Length)))
                return new(part.Start, part.End, placeholder);
        }
    }
}
