namespace Egret.Config;

/// <summary>The labels of the default model, by class number.</summary>
public static class CocoLabels
{
    // SSD models number COCO's classes with gaps for these ten that were never labelled; YOLOX numbers them without.
    private static readonly int[] Gaps = [11, 25, 28, 29, 44, 65, 67, 68, 70, 82];

    public static IReadOnlyList<string> All { get; } =
    [
        "person", "bicycle", "car", "motorcycle", "airplane", "bus", "train", "truck", "boat", "traffic light",
        "fire hydrant", "stop sign", "parking meter", "bench", "bird", "cat", "dog", "horse", "sheep", "cow",
        "elephant", "bear", "zebra", "giraffe", "backpack", "umbrella", "handbag", "tie", "suitcase", "frisbee", "skis",
        "snowboard", "sports ball", "kite", "baseball bat", "baseball glove", "skateboard", "surfboard",
        "tennis racket", "bottle", "wine glass", "cup", "fork", "knife", "spoon", "bowl", "banana", "apple", "sandwich",
        "orange", "broccoli", "carrot", "hot dog", "pizza", "donut", "cake", "chair", "couch", "potted plant", "bed",
        "dining table", "toilet", "tv", "laptop", "mouse", "remote", "keyboard", "cell phone", "microwave",
        "oven", "toaster", "sink", "refrigerator", "book", "clock", "vase", "scissors", "teddy bear", "hair drier",
        "toothbrush",
    ];

    /// <summary>The default model's number for a class that an SSD model counts from 0, if it has that class.</summary>
    public static int? FromSsd(int number) => Gaps.Contains(number) ? null : number - Gaps.Count(gap => gap < number);
}
