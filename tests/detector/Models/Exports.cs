namespace Egret.Detector.Tests.Models;

/// <summary>
/// Graphs shaped as each family's exports are. All take 256×256, and find one dog, with a score of 0.8, whose corners are at
/// (64, 32) and (128, 128).
/// </summary>
internal static class Exports
{
    private const int Side = 256, Cells = 1024 + 256 + 64, Dog = 16;

    // Column 6 of row 5 in the grid with a stride of 16, whose corner is the box's centre.
    private const int Cell = (5 * 16) + 6;

    private static readonly float[] Centred = [96, 80, 64, 96], Corners = [64, 32, 128, 128];

    public static OnnxFile Of(string name) => name switch
    {
        "yolox" => Planar()
            .Gives("output", [1, Cells, 85], Rows(Cells, 85, 1024 + Cell, [0, 0, MathF.Log(4), MathF.Log(6), 0.8f], 5, 1)),
        "yolox decoded" => Planar().Gives("output", [1, Cells, 85], Rows(Cells, 85, 9, [.. Centred, 0.8f], 5, 1)),
        "yolov5" => Planar().Gives("output0", [1, 3 * Cells, 85], Rows(3 * Cells, 85, 9, [.. Centred, 1], 5, 0.8f)),
        "yolov5 in fractions" => Interleaved(OnnxFile.Float)
            .Gives("Identity", [1, 3 * Cells, 85], Rows(3 * Cells, 85, 9, [.. Fractions(Centred), 1], 5, 0.8f)),
        "yolov8" => Planar().Gives("output0", [1, 84, Cells], Turn(Rows(Cells, 84, 9, Centred, 4, 0.8f), 84)),
        "yolov8 in halves" => Planar(OnnxFile.Half)
            .Gives("output0", [1, 84, Cells], Turn(Rows(Cells, 84, 9, Centred, 4, 0.8f), 84), OnnxFile.Half),
        "yolov8 with masks" => Planar().Gives("output0", [1, 116, Cells], Turn(Rows(Cells, 116, 9, Centred, 4, 0.8f), 116))
            .Gives("output1", [1, 32, 64, 64], new float[32 * 64 * 64]),
        "yolov10" => Planar().Gives("output0", [1, 2, 6], [.. Corners, 0.8f, Dog, .. new float[6]]),
        "yolov7 table" => Planar().Gives("output", [1, 7], [0, .. Corners, Dog, 0.8f]),
        "yolo-nas" => Planar().Gives("913", [1, Cells, 4], Rows(Cells, 4, 9, Corners))
            .Gives("904", [1, Cells, 80], Rows(Cells, 80, 9, [], 0, 0.8f)),
        "yolo-nas flat" => Planar(OnnxFile.Byte).Gives("flat", [2, 7], [0, .. Corners, 0.8f, Dog, 0, 1, 1, 9, 9, 1, -1]),
        "yolo-nas batch" => Planar(OnnxFile.Byte).Gives("count", [1, 1], [1], OnnxFile.Long)
            .Gives("boxes", [1, 2, 4], [.. Corners, 1, 1, 9, 9]).Gives("scores", [1, 2], [0.8f, 0.9f])
            .Gives("classes", [1, 2], [Dog, 0], OnnxFile.Long),
        "rt-detr" => Planar().Input("orig_target_sizes", OnnxFile.Long, 1, 2).Gives("labels", [1, 1], [Dog], OnnxFile.Long)
            .Node("Cast", ["orig_target_sizes"], "size", ("to", OnnxFile.Float))
            .Node("Concat", ["size", "size"], "sizes", ("axis", 1))
            .Constant("fractions", [1, 1, 4], Fractions(Corners)).Node("Mul", ["fractions", "sizes"], "boxes").Output("boxes")
            .Gives("scores", [1, 1], [0.8f]),
        "rt-detr ultralytics" => Planar().Gives("output0", [1, 300, 84], Rows(300, 84, 9, Fractions(Centred), 4, 0.8f)),
        "rt-detr logits" => Planar().Gives("logits", [1, 300, 80], Logits(Rows(300, 80, 9, [], 0, 0.8f)))
            .Gives("pred_boxes", [1, 300, 4], Rows(300, 4, 9, Fractions(Centred))),
        "rf-detr" => Planar().Gives("dets", [1, 300, 4], Rows(300, 4, 9, Fractions(Centred)))
            .Gives("labels", [1, 300, 91], Logits(Rows(300, 91, 9, [], 2, 0.8f))),
        "ssd" => new OnnxFile().Input("image_tensor:0", OnnxFile.Byte, -1, -1, -1, 3)
            .Gives("num_detections:0", [1], [1]).Gives("detection_boxes:0", [1, 2, 4], [0.125f, 0.25f, 0.5f, 0.5f, 0, 0, 1, 1])
            .Gives("detection_scores:0", [1, 2], [0.8f, 0.9f]).Gives("detection_classes:0", [1, 2], [18, 1]),
        "ssd lite" => Interleaved(OnnxFile.Float).Gives("a", [1, 1, 4], [0.125f, 0.25f, 0.5f, 0.5f]).Gives("b", [1, 1], [17])
            .Gives("c", [1, 1], [0.8f]).Gives("d", [1], [1]),
        "ssd lite 2" => Interleaved(OnnxFile.Byte).Gives("a", [1, 1], [0.8f]).Gives("b", [1, 1, 4], [0.125f, 0.25f, 0.5f, 0.5f])
            .Gives("c", [1], [1]).Gives("d", [1, 1], [17]),
        "nanodet" => NanoDet(),
        "nanodet-plus" => Planar().Gives("output", [1, Cells + 16, 112], Rows(
            Cells + 16, 112, 1024 + Cell, [.. new float[80], .. Odds(2), .. Odds(3), .. Odds(2), .. Odds(3)], 0, 0.8f)),
        "fastestdet" => Planar().Gives("758", [1, 85, 16, 16], Turn(
            Rows(256, 85, Cell, [0.8f, 0, 0, .. Logits([0.25f, 0.375f])], 5, 0.8f), 85)),
        _ => throw new ArgumentException(name),
    };

    /// <summary>Finds a person in any number of pictures, with each one's brightness as the score.</summary>
    public static OnnxFile Photometer() => new OnnxFile().Input("images", OnnxFile.Float, -1, 3, 64, 64)
        .Node("ReduceMean", ["images"], "mean", ("axes", new[] { 1, 2, 3 }))
        .Node("Squeeze", ["mean"], "each", ("axes", new[] { 3 }))
        .Constant("score", [1, 1, 6], [0, 0, 0, 0, 1, 0]).Node("Mul", ["each", "score"], "scores")
        .Constant("box", [1, 1, 6], [8, 8, 32, 32, 0, 0]).Node("Add", ["scores", "box"], "output0").Output("output0");

    private static OnnxFile Planar(int type = OnnxFile.Float) => new OnnxFile().Input("images", type, 1, 3, Side, Side);

    private static OnnxFile Interleaved(int type) => new OnnxFile().Input("images", type, 1, Side, Side, 3);

    private static OnnxFile NanoDet()
    {
        var file = Planar();
        foreach (var cells in (int[])[1024, 256, 64])
            file.Gives($"cls{cells}", [1, cells, 80], Rows(cells, 80, Math.Min(Cell, cells - 1), [], 0, cells == 256 ? 0.8f : 0));
        // It measures from the cell's centre, which is half a cell further on.
        float[] sides = [.. Odds(2, 3), .. Odds(3, 4), .. Odds(1, 2), .. Odds(2, 3)];
        foreach (var cells in (int[])[1024, 256, 64])
            file.Gives($"dis{cells}", [1, cells, 32], Rows(cells, 32, Math.Min(Cell, cells - 1), sides));
        return file;
    }

    /// <summary>Zeros, but for one row, which starts so, and has the dog's score among its classes.</summary>
    private static float[] Rows(int rows, int columns, int row, float[] start, int firstClass = -1, float score = 0)
    {
        var values = new float[rows * columns];
        start.CopyTo(values, row * columns);
        if (firstClass >= 0)
            values[(row * columns) + firstClass + Dog] = score;
        return values;
    }

    private static float[] Turn(float[] values, int columns) =>
        [.. Enumerable.Range(0, columns).SelectMany(column => values.Chunk(columns).Select(row => row[column]))];

    private static float[] Fractions(float[] box) => Array.ConvertAll(box, pixels => pixels / Side);

    private static float[] Logits(float[] scores) =>
        Array.ConvertAll(scores, score => score == 0 ? -20 : MathF.Log(score / (1 - score)));

    private static IEnumerable<float> Odds(params int[] likely) =>
        Enumerable.Range(0, 8).Select(cells => likely.Contains(cells) ? 9f : -9f);
}
