namespace Egret.Contracts;

/// <summary>What is added to an event by others than its producer.</summary>
public static class EventAnnotations
{
    /// <summary>Sets the event's attribute of a kind, and the sub-label that follows from it. Empty text takes it off.</summary>
    public static Event SetAttribute(this Event evt, AttributeKind kind, string value, double? score = null)
    {
        var attribute = new EventAttribute { Kind = kind, Value = value };
        if (score is { } given)
            attribute.Score = (float)given;
        if (evt.AttributeOf(kind) is { } earlier)
            evt.Attributes.Remove(earlier);
        if (value is not "")
            evt.Attributes.Add(attribute);
        var name = evt.AttributeOf(AttributeKind.Name);
        (evt.SubLabel, evt.SubLabelScore) = (name?.Value ?? "", name?.Score ?? 0);
        if (name is not { HasScore: true })
            evt.ClearSubLabelScore();
        return evt;
    }

    public static EventAttribute? AttributeOf(this Event evt, AttributeKind kind) =>
        evt.Attributes.FirstOrDefault(each => each.Kind == kind);

    /// <summary>A copy of the event as its producer reports it, with the source and the annotations of the stored one.</summary>
    public static Event WithAnnotationsOf(this Event reported, Event? stored)
    {
        if (stored is null)
            return reported.Clone();
        var merged = new Event(reported) { Source = stored.Source, Description = stored.Description, SubLabel = "" };
        merged.ClearSubLabelScore();
        merged.Attributes.Clear();
        foreach (var each in stored.Attributes)
            merged.SetAttribute(each.Kind, each.Value, each.HasScore ? each.Score : null);
        return merged;
    }
}
