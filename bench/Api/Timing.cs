using System.Diagnostics;

namespace Frames.Bench.Api;

/// <summary>Times several ways of doing one job.</summary>
internal static class Timing
{
    /// <summary>
    /// Each way's result and best time, in milliseconds. The ways take turns, after a round to warm up.
    /// </summary>
    public static (T Result, double Milliseconds)[] Best<T>(int rounds, params Func<T>[] ways)
    {
        var results = Array.ConvertAll(ways, way => (Result: way(), Milliseconds: double.PositiveInfinity));
        for (var turn = 0; turn < rounds * ways.Length; turn++)
        {
            GC.Collect();
            var (way, start) = (turn % ways.Length, Stopwatch.GetTimestamp());
            ways[way]();
            results[way].Milliseconds =
                Math.Min(results[way].Milliseconds, Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return results;
    }
}
