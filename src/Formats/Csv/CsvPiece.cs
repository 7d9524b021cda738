using System.Runtime.CompilerServices;
using Frames.Columnar.Csv;
using Frames.Columnar.Kernels;
using Frames.Columnar.Sources;
using Frames.Columnar.Text;
using Frames.Columnar.Time;
using Frames.Formats.Files;
using Frames.Formats.Text;

namespace Frames.Formats.Csv;

/// <summary>How the records of one file become the table's rows.</summary>
/// <param name="File">The file.</param>
/// <param name="Rows">What makes a row.</param>
/// <param name="Schema">The table's columns.</param>
/// <param name="Fields">For each column, its position in a record, or -1 if the file lacks it.</param>
/// <param name="Styles">For each column, how its values are spelled.</param>
/// <param name="Mode">What happens to bad records.</param>
/// <param name="CorruptColumn">The column for the text of bad records, or -1.</param>
internal sealed record CsvLayout(
    TextFile File,
    CsvRows Rows,
    StructType Schema,
    int[] Fields,
    ValueStyle[] Styles,
    ParseMode Mode,
    int CorruptColumn);

/// <summary>Reads the records in a range of a file. A column is parsed when, and if, it is asked for.</summary>
/// <remarks>
/// Fields lie in the padded buffer of the reader. Those that a short record lacks are never asked for.
/// </remarks>
internal sealed class CsvPiece(CsvLayout layout, long start, long end) : FilePiece
{
    /// <summary>
    /// Bounds a batch of a very wide table, in which even a short record fills many slots with nulls.
    /// </summary>
    private const int MaxSlots = 1 << 18;

    public override long Weight => end - start;

    public override IEnumerable<Batch> Read(Seq<int> columns, SourceFilter filter, TaskContext task) =>
        TextChunks.Explained(layout.File, Batches(columns, task));

    private IEnumerable<Batch> Batches(Seq<int> columns, TaskContext task)
    {
        using var arena = task.Own(new Arena());
        var most = Math.Clamp(MaxSlots / Math.Max(1, layout.Fields.Length), 1, Batch.TargetRows);
        using var records =
            task.Own(new RecordReader(layout.File.Open(start), layout.Rows.Dialect.Syntax, start, end, most));
        for (List<int> malformed = []; records.Read(); arena.Reset(), malformed.Clear())
        {
            var rows = layout.Rows.Find(records, arena, malformed);
            if (layout.Mode == ParseMode.FailFast && malformed is [var first, ..])
            {
                throw layout.Rows.Explain(records, first);
            }

            var parser = new Parser(layout, records, rows, arena, [.. malformed]);
            var batch = layout.Mode == ParseMode.DropMalformed || columns.Contains(layout.CorruptColumn)
                ? parser.Checked().Project([.. columns])
                : Batch.Lazy(rows.Count, columns.Count, index => parser.Parse(columns[index]));
            if (batch.RowCount > 0)
            {
                yield return batch;
            }
        }
    }

    /// <summary>Reads a field that has its type's commonest spelling.</summary>
    private unsafe interface IPlain<T>
    {
        bool TryRead(byte* text, int length, out T value);
    }

    private sealed unsafe class Parser(
        CsvLayout layout, RecordReader records, Selection rows, Arena arena, HashSet<int> bad)
    {
        private readonly CsvDialect _dialect = layout.Rows.Dialect;

        /// <summary>
        /// All columns, with the bad records dropped or reported. A record is bad whichever column is asked for.
        /// </summary>
        public Batch Checked()
        {
            ColumnVector[] columns = [.. Enumerable.Range(0, layout.Fields.Length).Select(Parse)];
            var all = rows.Span.ToArray();
            if (layout.Mode == ParseMode.DropMalformed)
            {
                var good =
                    Selection.Of([.. Enumerable.Range(0, all.Length).Where(row => !bad.Contains(all[row]))], arena);
                return new Batch(all.Length, columns).Select(good, arena);
            }

            object?[] texts =
                [.. all.Select(record => bad.Contains(record) ? Utf8Text.Decode(records.Record(record)) : null)];
            columns[layout.CorruptColumn] =
                BoxedValues.ToVector(layout.Schema.ChildTypes[layout.CorruptColumn], texts, arena);
            return new Batch(all.Length, columns);
        }

        public ColumnVector Parse(int column)
        {
            var (type, style) = (layout.Schema.ChildTypes[column], layout.Styles[column]);
            var mark = (byte)(style.DecimalMark ?? '.');
            return type switch
            {
                _ when layout.Fields[column] < 0 => ColumnVector.Nulls(type, rows.Count, arena),
                StringType => Parse<PlainText, StringView>(column, default),
                IntegerType => Parse<PlainInteger, int>(column, default),
                LongType => Parse<PlainLong, long>(column, default),
                DoubleType => Parse<PlainDouble, double>(column, new(mark)),
                DecimalType { Physical: PhysicalType.Int64 } exact =>
                    Parse<PlainDecimal, long>(column, new(mark, exact)),
                DateType when style.DatePattern is null => Parse<PlainDate, int>(column, default),
                TimestampType when style.TimestampPattern is null =>
                    Parse<PlainTimestamp, long>(column, new(style.Zone, takesUtc: true)),
                TimestampNtzType when style.NtzPattern is null =>
                    Parse<PlainTimestamp, long>(column, new(Zone.Utc, takesUtc: false)),
                _ => Parse<NoPlain, int>(column, default),
            };
        }

        [MethodImpl(Hot.Loop)]
        private ColumnVector Parse<TPlain, T>(int column, TPlain plain)
            where TPlain : struct, IPlain<T>
            where T : unmanaged
        {
            var values = new VectorBuilder(layout.Schema.ChildTypes[column], arena, rows.Count);
            var (field, mayBeShort, reader, dialect) = (layout.Fields[column], bad.Count > 0, records, _dialect);
            foreach (var record in rows.Span)
            {
                var length = 0;
                var text = mayBeShort && field >= reader.FieldCount(record)
                    ? null
                    : reader.Field(record, field, out length);
                if (length > 0 && dialect.IsBare(text, length) && plain.TryRead(text, length, out var value))
                {
                    values.Append(value);
                }
                else
                {
                    AppendSpelled(values, new ReadOnlySpan<byte>(text, length), column, record);
                }
            }

            return values.Build();
        }

        private void AppendSpelled(VectorBuilder values, ReadOnlySpan<byte> text, int column, int record)
        {
            var isNull = !_dialect.TryUnwrap(ref text, arena)
                || (values.Type is not (StringType or BinaryType) && ValueParser.Trim(text).IsEmpty);
            if (!isNull && values.TryAppend(text, layout.Styles[column]))
            {
                return;
            }

            if (!isNull && layout.Mode == ParseMode.FailFast)
            {
                var (name, type, _) = layout.Schema.Fields[column];
                throw layout.File.Error(
                    records.OffsetOf(record),
                    $"The column {name} is {type}, and {BadRecords.Show(text)} is not one. {BadRecords.Advice}");
            }

            values.AppendNull();
            if (!isNull)
            {
                bad.Add(record);
            }
        }
    }

    private readonly unsafe struct NoPlain : IPlain<int>
    {
        public bool TryRead(byte* text, int length, out int value)
        {
            value = 0;
            return false;
        }
    }

    private readonly unsafe struct PlainText : IPlain<StringView>
    {
        public bool TryRead(byte* text, int length, out StringView value)
        {
            value = StringView.Over(text, length);
            return true;
        }
    }

    private readonly unsafe struct PlainLong : IPlain<long>
    {
        public bool TryRead(byte* text, int length, out long value) => PlainValues.TryInteger(text, length, out value);
    }

    private readonly unsafe struct PlainInteger : IPlain<int>
    {
        [MethodImpl(Hot.Inline)]
        public bool TryRead(byte* text, int length, out int value) =>
            PlainValues.TryInteger(text, length, out var wide) & (value = (int)wide) == wide;
    }

    private readonly unsafe struct PlainDate : IPlain<int>
    {
        public bool TryRead(byte* text, int length, out int value) => PlainValues.TryDate(text, length, out value);
    }

    private readonly unsafe struct PlainTimestamp(Zone zone, bool takesUtc) : IPlain<long>
    {
        public bool TryRead(byte* text, int length, out long value)
        {
            value = 0;
            return PlainValues.TryTimestamp(text, length, out var days, out var time, out var isUtc)
                && (takesUtc || !isUtc) && (isUtc ? Zone.Utc : zone).TryToInstant(days, time, out value);
        }
    }

    private readonly unsafe struct PlainDouble(byte mark) : IPlain<double>
    {
        public bool TryRead(byte* text, int length, out double value) =>
            PlainValues.TryDouble(text, length, mark, out value);
    }

    private readonly unsafe struct PlainDecimal(byte mark, DecimalType type) : IPlain<long>
    {
        private readonly long _limit = (long)DecimalMath.PowerOfTen(type.Precision);

        [MethodImpl(Hot.Inline)]
        public bool TryRead(byte* text, int length, out long value)
        {
            var isPlain =
                PlainValues.TryDecimal(text, length, mark, out var unscaled, out var scale, out var isNegative);
            value = isNegative ? -unscaled : unscaled;
            return isPlain && scale == type.Scale && unscaled < _limit;
        }
    }
}
