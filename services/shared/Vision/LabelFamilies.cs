namespace Egret.Vision;

/// <summary>Labels that a model gives in turn to one and the same thing.</summary>
public static class LabelFamilies
{
    public const string Person = "person", Vehicle = "vehicle", Cycle = "cycle", Animal = "animal";

    /// <summary>Any other label is a family of its own.</summary>
    public static string Of(string label) => label switch
    {
        "car" or "truck" or "bus" or "train" => Vehicle,
        "bicycle" or "motorcycle" => Cycle,
        "bird" or "cat" or "dog" or "horse" or "sheep" or "cow" or "elephant" or "bear" or "zebra" or "giraffe" => Animal,
        _ => label,
    };

    public static bool AreAlike(string one, string other) => Of(one) == Of(other);

    /// <summary>Whether it is one of COCO's things that get about on land. An airplane in the drive is a mistake.</summary>
    public static bool Travels(string label) => Of(label) is Person or Vehicle or Cycle or Animal;
}
