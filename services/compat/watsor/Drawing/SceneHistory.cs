using Egret.Contracts;
using Egret.Vision;

namespace Egret.Watsor.Drawing;

/// <summary>The tracker's last few scenes, by which boxes move smoothly through the frames that are not analysed.</summary>
internal sealed class SceneHistory
{
    private const int Longest = 64;

    private readonly List<Scene> scenes = [];

    public bool Reaches(long timeUs) => scenes is [.., var newest] && newest.TimeUs >= timeUs;

    /// <param name="scene">Null when the tracker did not answer, after which nothing is known.</param>
    public void Add(Scene? scene)
    {
        scenes.RemoveAll(known => scene is null || known.TimeUs >= scene.TimeUs);
        if (scene is not null)
            scenes.Add(scene);
        if (scenes.Count > Longest)
            scenes.RemoveAt(0);
    }

    public List<DrawnObject> At(long timeUs)
    {
        if (scenes.FindLast(scene => scene.TimeUs <= timeUs) is not { } before)
            return [];
        var after = scenes.Find(scene => scene.TimeUs > timeUs);
        return [.. before.Objects.Select(seen => new DrawnObject(
            seen.Label,
            seen.Score,
            after?.Objects.FirstOrDefault(later => later.EventId == seen.EventId) is { } next
                ? Between(seen.Box, next.Box, (float)(timeUs - before.TimeUs) / (after.TimeUs - before.TimeUs))
                : Rect.From(seen.Box)))];
    }

    private static Rect Between(Box from, Box to, float share) => new(
        float.Lerp(from.Left, to.Left, share),
        float.Lerp(from.Top, to.Top, share),
        float.Lerp(from.Right, to.Right, share),
        float.Lerp(from.Bottom, to.Bottom, share));
}
