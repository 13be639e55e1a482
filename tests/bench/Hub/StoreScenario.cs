using System.Globalization;

namespace Egret.Bench.Hub;

/// <summary>Sixteen senders send 640×480 JPEGs as fast as they are answered, to each hub in turn.</summary>
internal sealed class StoreScenario : IScenario
{
    private const int Seconds = 4;
    private const int Rounds = 3;

    public string Name => "hub-store";

    public async Task RunAsync(Report report)
    {
        using var folder = new TempFolder();
        await ChildProcess.RunAsync(
            Prerequisite.Program("ffmpeg"),
            "-v", "error", "-nostdin", "-i", Prerequisite.DemoFootage, "-vf", "fps=5,scale=640:480", "-frames:v", "50",
            "-q:v", "5", folder.PathOf("%03d.jpg"));
        var pictures = Directory.GetFiles(folder.Root);

        List<double[]> rounds = [];
        while (rounds.Count < Rounds)
        {
            rounds.Add(
            [
                await EgretAsync(pictures, cameras: false),
                await PythonAsync(pictures, "sync"),
                await PythonAsync(pictures, "nosync"),
            ]);
        }

        double Median(int hub) => Report.Percentile(rounds.Select(round => round[hub]), 0.5);
        var (egret, syncing, careless) = (Median(0), Median(1), Median(2));
        var watching = await EgretAsync(pictures, cameras: true);

        void Compare(string peer, double theirs) => report.Figure(
            $"Frames a second stored, against a pyzmq REP hub that {peer}",
            $"{egret / theirs:F2}× ({egret:F0} and {theirs:F0})",
            "≥ 2×",
            egret >= 2 * theirs);
        Compare("syncs each file before it replies", syncing);
        Compare("syncs nothing", careless);
        report.Figure("Egret's, with the 16 views also recorded and analysed as cameras", $"{watching:F0}");
        report.Figure("Size of a JPEG", $"{pictures.Average(file => new FileInfo(file).Length) / 1000:F0} kB");
    }

    private static async Task<double> EgretAsync(string[] pictures, bool cameras)
    {
        var port = Loopback.FreePort();
        using var egret = await EgretServer.StartAsync($$"""
            restream: {enabled: false}
            hub: {listen: 'tcp://127.0.0.1:{{port}}', cameras: {{cameras}} }
            """);
        await Eventually.TrueAsync(() => egret.Process.Log.Contains("Detecting with"));
        return await SendAsync(port, pictures, Path.Combine(egret.Data, "imagehub_data/images"));
    }

    private static async Task<double> PythonAsync(string[] pictures, string mode)
    {
        using var folder = new TempFolder();
        var (port, images) = (Loopback.FreePort(), folder.PathOf("images"));
        using var hub = new ChildProcess(
            Prerequisite.PythonWith("zmq"),
            [Repository.PathOf("tests/bench/Hub/rep_hub.py"), $"tcp://127.0.0.1:{port}", images, mode]);
        return await SendAsync(port, pictures, images);
    }

    private static async Task<double> SendAsync(int port, string[] pictures, string images)
    {
        await Eventually.TrueAsync(() => Loopback.IsListeningAsync(port));
        // Or this hub would pay for writing out what the one before it left in memory.
        await ChildProcess.RunAsync("sync", "--file-system", pictures[0]);
        var figures = (await ChildProcess.RunAsync(
            Prerequisite.PythonWith("zmq"),
            [Repository.PathOf("tests/bench/Hub/senders.py"), $"tcp://127.0.0.1:{port}", $"{Seconds}", .. pictures]))
            .Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)).ToList();
        var files = Directory.EnumerateFiles(images, "*.jpg", SearchOption.AllDirectories).Count();
        return files == figures[0] ? figures[1] : throw new InvalidOperationException($"{figures[0]} replies, {files} files.");
    }
}
