using System.Numerics;
using Frames.Columnar.Time;

namespace Frames.Formats.Parquet.Metadata;

/// <summary>
/// Moves a column's dates or timestamps between ours and the <see cref="HybridCalendar"/>, or refuses those that would
/// move. Only ancient values do, and a vector that has none is not copied.
/// </summary>
/// <param name="Refuses">Whether an ancient value is an error.</param>
/// <param name="ZoneId">The zone on whose clock timestamps keep their reading, or null for the machine's.</param>
/// <param name="Remedy">The option or setting that decides it, for the error.</param>
internal sealed record Rebase(bool Refuses, string? ZoneId, string Remedy)
{
    private Zone Zone => field ??= ZoneId is null ? SessionZone.Of(TimeZoneInfo.Local)
        : Zone.TryFind(ZoneId, out var zone) ? zone
        : throw new InvalidDataException($"It was written in the unknown time zone '{ZoneId}'.");

    public static bool IsAncient(object value) =>
        value is < HybridCalendar.FirstSharedDay or < HybridCalendar.FirstSharedInstant;

    /// <summary>The values of a flat vector without nulls, as they are meant.</summary>
    public ColumnVector FromStored(ColumnVector values, Arena arena) => values.Type is DateType
        ? Move(values, HybridCalendar.FirstSharedDay, HybridCalendar.ToGregorian, "READ", arena)
        : Move(values, HybridCalendar.FirstSharedInstant, at => HybridCalendar.ToGregorian(at, Zone), "READ", arena);

    /// <summary>The values of a flat vector without nulls, as they are stored.</summary>
    public ColumnVector ToStored(ColumnVector values, Arena arena) => values.Type is DateType
        ? Move(values, HybridCalendar.FirstSharedDay, HybridCalendar.FromGregorian, "WRITE", arena)
        : Move(values, HybridCalendar.FirstSharedInstant, at => HybridCalendar.FromGregorian(at, Zone), "WRITE", arena);

    private ColumnVector Move<T>(ColumnVector values, T firstShared, Func<T, T> move, string access, Arena arena)
        where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
    {
        var source = values.Values<T>();
        if (!source.ContainsAnyInRange(T.MinValue, firstShared - T.One))
        {
            return values;
        }

        if (Refuses)
        {
            throw new FramesException(
                $"INCONSISTENT_BEHAVIOR_CROSS_VERSION.{access}_ANCIENT_DATETIME",
                "In Parquet, a date before 1582-10-15 or a timestamp before 1900 depends on the calendar. "
                    + $"Set {Remedy} to LEGACY for that of Spark 2 and Hive 2, or else to CORRECTED.");
        }

        var moved = ColumnVector.Allocate(values.Type, values.Length, arena);
        var target = moved.Values<T>();
        try
        {
            for (var row = 0; row < source.Length; row++)
            {
                target[row] = move(source[row]);
            }
        }
        catch (OverflowException cause)
        {
            throw new FramesException("DATETIME_OVERFLOW", "A value is out of the range of the other calendar.", cause);
        }

        return moved;
    }
}
