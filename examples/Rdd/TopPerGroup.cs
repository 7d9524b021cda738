using Frames.Core;

namespace Frames.Examples;

/// <summary>Keeps the largest values of each key. Only that many for each key and partition are shuffled.</summary>
public static class TopPerGroup
{
    /// <summary>For each station, its highest values, from the highest down.</summary>
    public static Rdd<(string Station, List<double> Values)> Run(Rdd<Reading> readings, int count) => readings
        .Map(reading => (reading.Station, reading.Value))
        .AggregateByKey(
            new List<double>(),
            (best, value) => Highest([.. best, value], count),
            (some, others) => Highest([.. some, .. others], count));

    private static List<double> Highest(List<double> values, int count) => [.. values.OrderDescending().Take(count)];
}
