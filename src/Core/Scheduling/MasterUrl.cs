using System.Globalization;
using Frames.Core.Configuration;

namespace Frames.Core.Scheduling;

/// <summary>
/// The meaning of <c>spark.master</c>. As in Spark, a local master retries no task unless it says so.
/// </summary>
internal sealed record MasterUrl(int Threads, int? MaxFailures)
{
    internal static readonly Setting<string> Master = Setting.Text(
        "spark.master",
        "local[*]",
        "Where jobs run: local (one thread), local[K], local[*] (all cores), or local[K,F] to try each task F times.");

    public static MasterUrl Parse(FramesConf conf)
    {
        var text = conf.Get(Master);
        if (text == "local")
        {
            return new MasterUrl(1, null);
        }

        var parts = text.StartsWith("local[", StringComparison.Ordinal) && text.EndsWith(']')
            ? text["local[".Length..^1].Split(',', StringSplitOptions.TrimEntries)
            : [];
        return parts switch
        {
            [var threads] => new MasterUrl(ThreadCount(threads), null),
            [var threads, var failures] => new MasterUrl(ThreadCount(threads), Positive(failures)),
            _ => throw Invalid(),
        };

        int ThreadCount(string part) => part == "*" ? Environment.ProcessorCount : Positive(part);

        int Positive(string part) =>
            int.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out var n) && n > 0
                ? n
                : throw Invalid();

        FramesException Invalid() => new(
            "INVALID_MASTER_URL",
            $"The master '{text}' is not local, local[*], local[K] or local[K,F] with K and F from 1.");
    }
}
