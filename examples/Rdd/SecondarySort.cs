using Frames.Core;

namespace Frames.Examples;

/// <summary>A measurement that a station made at some hour.</summary>
public sealed record Reading(string Station, int Hour, double Value);

/// <summary>
/// Brings each station's readings together in the order of their hours, without ever holding a station in memory: the
/// key has both parts, the partitioner looks only at the first, and the shuffle sorts by both.
/// </summary>
public static class SecondarySort
{
    /// <summary>The readings, with each station's in one partition, one after the other.</summary>
    public static Rdd<Reading> Run(Rdd<Reading> readings, int partitions) => readings
        .KeyBy(reading => (reading.Station, reading.Hour))
        .RepartitionAndSortWithinPartitions(new StationPartitioner(partitions))
        .Values();

    private sealed class StationPartitioner(int partitions) : Partitioner<(string Station, int Hour)>
    {
        private readonly HashPartitioner<string> _stations = new(partitions);

        public override int PartitionCount => partitions;

        public override int GetPartition((string Station, int Hour) key) => _stations.GetPartition(key.Station);
    }
}
