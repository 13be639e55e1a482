namespace Egret.Bench.Storage;

/// <summary>What the storage scenarios share.</summary>
internal static class Recordings
{
    public static double Now => (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;

    /// <summary>Cameras that are recorded and not watched, named cam0 and up.</summary>
    public static string ConfigOf(IEnumerable<string> urls, bool enabled = true) =>
        "auth: {enabled: false}\nrestream: {enabled: false}\ndetect: {enabled: false}\ncameras:\n" + string.Concat(
            urls.Select((url, i) => $"  cam{i}: {{enabled: {enabled}, ffmpeg: {{inputs: [{{path: '{url}'}}]}}}}\n"));

    public static async Task<List<(double Start, double End)>> ListAsync(EgretServer egret, string camera, string query = "") =>
    [
        .. (await egret.GetJsonAsync($"/api/{camera}/recordings{query}")).AsArray()
            .Select(file => ((double)file!["start_time"]!, (double)file["end_time"]!)),
    ];

    public static List<string> FilesOf(string data, string camera) =>
    [
        .. Directory.GetFiles(Path.Combine(data, "recordings", camera), "*.mp4", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal),
    ];

    public static async Task StopAsync(EgretServer egret)
    {
        egret.Process.Send(Signal.Term);
        await egret.Process.WaitForExitAsync();
    }
}
