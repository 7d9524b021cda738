using Frames.Columnar.Kernels;
using Frames.Columnar.Sources;

namespace Frames.Formats.Connectors;

/// <summary>Scans a <see cref="RowSource"/> in batches.</summary>
internal sealed class ConnectorTable(RowSource source) : TableSource
{
    // Nothing is known, and counting could cost as much as reading.
    private const long AssumedRows = 1_000_000;

    public override StructType Schema { get; } = source.Schema;

    public override string Description => source.Description;

    public override long EstimateRows() => AssumedRows;

    public override IReadOnlyList<SourceSplit> Split(ScanRequest request)
    {
        var columns = request.Columns.Map(column => Schema.Fields[column]);
        var parts = source.Scan(columns.Map(column => column.Name), [.. request.Filters.SelectMany(Translate)]);
        return [.. parts.Select(part => new Part(columns, part))];
    }

    private IEnumerable<RowFilter> Translate(SourceFilter filter) => filter switch
    {
        SourceFilter.All(var all) => all.SelectMany(Translate),
        SourceFilter.IsNull(var column) => Test(column, RowFilterKind.IsNull),
        SourceFilter.IsNotNull(var column) => Test(column, RowFilterKind.IsNotNull),
        SourceFilter.OneOf(var column, var values) => Test(column, RowFilterKind.In, [.. values]),
        SourceFilter.Compare(var column, var kind, var value) => kind switch
        {
            ComparisonKind.Equal => Test(column, RowFilterKind.In, value),
            ComparisonKind.Less => Test(column, RowFilterKind.Less, value),
            ComparisonKind.LessOrEqual => Test(column, RowFilterKind.LessOrEqual, value),
            ComparisonKind.Greater => Test(column, RowFilterKind.Greater, value),
            ComparisonKind.GreaterOrEqual => Test(column, RowFilterKind.GreaterOrEqual, value),
            _ => [],
        },
        _ => [],
    };

    private RowFilter[] Test(int column, RowFilterKind kind, params object[] values)
    {
        var field = Schema.Fields[column];
        try
        {
            return [new(field.Name, kind, Array.ConvertAll(values, value => ConnectorValues.FromBoxed(value, field)!))];
        }
        catch (FramesException)
        {
            // A constant that .NET cannot hold is left to the engine, which checks every filter anyway.
            return [];
        }
    }

    private sealed class Part(Seq<StructField> columns, Func<IEnumerable<object?[]>> read) : SourceSplit
    {
        public override IEnumerable<Batch> Read(
            TaskContext task, Seq<SourceFilter> moreFilters, KernelEnvironment environment)
        {
            var types = columns.Map(column => column.DataType);
            foreach (var rows in read().Select(Box).Chunk(Batch.TargetRows))
            {
                using var arena = new Arena();
                yield return BoxedValues.ToBatch(types, rows, arena);
            }
        }

        private object?[] Box(object?[] row) => row.Length == columns.Count
            ? [.. row.Select((value, i) => ConnectorValues.ToBoxed(value, columns[i]))]
            : throw new FramesException(
                "DATA_SOURCE_RETURN_SCHEMA_MISMATCH", $"A row has {row.Length} values, for {columns.Count} columns.");
    }
}
