using System.CommandLine;
using Egret.Config;
using Egret.Decoder;
using Egret.Detector;
using Egret.Dialects;
using Egret.Host.Serving;
using Egret.Platform;
using Egret.Recorder.Doctor;

namespace Egret.Host.Verbs;

internal static class DoctorVerb
{
    public static Command Create()
    {
        var data = SharedOptions.Data("data");
        var check = new Option<bool>("--check") { Description = "Only reports; changes nothing." };
        var forget = new Option<bool>("--forget-absent") { Description = "Forgets the footage of disks that are not mounted." };
        var config = SharedOptions.Text(
            "--config", "FILE", "The config whose models and detectors are timed. Absent: the usual file, if it is there.", "-c");

        var command = new Command("doctor", "Lists decoders and devices, checks the recordings and their index, and mends both.")
        {
            data, check, forget, config,
        };
        command.SetAction(async (parsed, ct) =>
        {
            var folder = new DataFolder(parsed.GetRequiredValue(data));
            var settings = parsed.GetValue(config) is { } named
                ? SharedOptions.LoadConfig(named).Config
                : ConfigFile.Load(ConfigVerb.UsualFile(), KnownDialects.Environment).Config;
            await DecoderReport.WriteAsync(Console.Out, ct);
            await DeviceReport.WriteAsync(settings ?? new(), folder, Console.Out, ct);
            Console.WriteLine();
            if (!Directory.Exists(folder.PathOf("recordings")) && !File.Exists(folder.PathOf("recordings.db")))
            {
                // Someone who names no folder has come for the devices.
                if (parsed.GetResult(data) is { Implicit: false } && settings?.Doods is null)
                    throw new UserErrorException($"{folder.Root} holds no recordings. Name Egret's data folder with --data.");
                Console.WriteLine($"{folder.Root} holds no recordings to check.");
                return 0;
            }

            using var dataLock = TryLock(folder, out var obstacle);
            if (obstacle is not null)
                Console.WriteLine($"Only checking, not mending. {obstacle}");
            var options = new DoctorOptions(
                obstacle is null && !parsed.GetValue(check), parsed.GetValue(forget), obstacle is not null);
            return await StorageDoctor.RunAsync(folder, options, Console.Out, ct) ? 0 : 1;
        });
        return command;
    }

    private static IDisposable? TryLock(DataFolder folder, out string? obstacle)
    {
        try
        {
            obstacle = null;
            return DataLock.Take(folder);
        }
        catch (UserErrorException error)
        {
            obstacle = error.Message;
            return null;
        }
    }
}
