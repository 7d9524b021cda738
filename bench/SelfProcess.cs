using System.Diagnostics;

namespace Frames.Bench;

/// <summary>This program as a process: more copies of it, and its resident memory.</summary>
internal static class SelfProcess
{
    /// <summary>Starts a copy whose standard input and output are the caller's to use.</summary>
    public static Process Start(params string[] arguments)
    {
        var host = Environment.ProcessPath!;
        string[] program =
            Path.GetFileNameWithoutExtension(host) == "dotnet" ? [typeof(SelfProcess).Assembly.Location] : [];
        return Process.Start(new ProcessStartInfo(host, [.. program, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
    }

    /// <summary>
    /// Starts a new peak from the present size. Only Linux can; elsewhere the peak is that of the whole run.
    /// </summary>
    public static void ResetPeakMemory()
    {
        if (OperatingSystem.IsLinux())
        {
            using var control =
                new FileStream("/proc/self/clear_refs", FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            control.Write("5"u8);
        }
    }

    public static long PeakMemory()
    {
        using var self = Process.GetCurrentProcess();
        return self.PeakWorkingSet64;
    }
}
