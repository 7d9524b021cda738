using System.ComponentModel;
using System.Diagnostics;
using Frames.Cluster.Managers;

namespace Frames.Cluster.Slurm;

/// <summary>Runs Slurm's client commands, with no shell between.</summary>
internal static class SlurmCommands
{
    /// <summary>What Slurm says when its controller is down or overloaded.</summary>
    private static readonly string[] PassingFaults =
        ["Unable to contact", "timed out", "temporarily unavailable", "try again"];

    /// <summary>Submits a script, and returns the job's id.</summary>
    public static string Submit(string script, IEnumerable<string> options) =>
        Run("sbatch", ["--parsable", .. options], script).Trim().Split(';')[0];

    /// <summary>The standard output of a command that succeeds.</summary>
    public static string Run(string command, IEnumerable<string> arguments, string input = "")
    {
        var start = new ProcessStartInfo(command, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Start(start);
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        try
        {
            using var writer = process.StandardInput;
            writer.Write(input);
        }
        catch (IOException)
        {
            // The command has refused its options without reading the script, and says why below.
        }

        process.WaitForExit();
        var complaint = errors.Result.Trim().ReplaceLineEndings(" ");
        var mayPass =
            Array.Exists(PassingFaults, fault => complaint.Contains(fault, StringComparison.OrdinalIgnoreCase));
        return process.ExitCode == 0
            ? output.Result
            : throw new FramesException(
                mayPass ? PollingManager.Unavailable : OneByOneManager.Refused, $"{command} failed. {complaint}");
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception cause)
        {
            throw new FramesException(
                "CANNOT_START_PROCESS",
                $"The master slurm needs the command {start.FileName} on the PATH. {cause.Message}",
                cause);
        }
    }
}
