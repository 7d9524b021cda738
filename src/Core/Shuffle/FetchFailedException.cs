namespace Frames.Core.Shuffle;

/// <summary>A map output is missing or damaged. The scheduler answers by running the map task again.</summary>
internal sealed class FetchFailedException(int shuffleId, int map, MapStatus? status, Exception? cause = null)
    : Exception($"Output {map} of shuffle {shuffleId} cannot be read. {cause?.Message ?? "It is gone."}", cause)
{
    public int ShuffleId => shuffleId;

    public int Map => map;

    public MapStatus? Status => status;

    /// <summary>Whether an exception from reading a file means that its contents are lost.</summary>
    public static bool IsLoss(Exception error) => error is IOException or InvalidDataException;

    /// <summary>Finds a fetch failure, even if the code above the reader has wrapped it.</summary>
    public static FetchFailedException? Within(Exception? error) =>
        error is null ? null : error as FetchFailedException ?? Within(error.InnerException);
}
