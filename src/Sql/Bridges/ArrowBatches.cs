using Apache.Arrow;
using Frames.Catalyst.Coercion;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Formats.Arrow;
using Frames.Sql.Udfs;
using StructType = Frames.Columnar.Types.StructType;

namespace Frames.Sql.Bridges;

/// <summary>Copies batches to and from Arrow's record batches.</summary>
internal static class ArrowBatches
{
    public static RecordBatch Export(Batch batch, StructType schema) =>
        ArrowExport.ToRecords(batch, schema.ChildTypes, ArrowTypes.ToArrow(schema));

    /// <summary>The rows of record batches that all have one schema, as a stream of borrowed batches.</summary>
    public static IEnumerable<Batch> Import(IEnumerable<RecordBatch> batches, StructType schema)
    {
        using var arena = new Arena();
        foreach (var records in batches)
        {
            if (!TypeCoercion.SameType(ArrowTypes.FromArrow(records.Schema), schema))
            {
                throw new FramesException("SCHEMA_MISMATCH", $"A record batch does not have the columns {schema}.");
            }

            for (var start = 0; start < records.Length; start += Batch.TargetRows)
            {
                arena.Reset();
                var (first, count) = (start, Math.Min(Batch.TargetRows, records.Length - start));
                yield return new Batch(
                    count,
                    [.. schema.ChildTypes.Zip(records.Arrays, (type, array) =>
                        Import(array, type, first, count, arena))]);
            }
        }
    }

    /// <summary>Runs the user's function of a record batch as a kernel.</summary>
    public static ColumnVector Apply(string name, Func<RecordBatch, IArrowArray> function, KernelCall call)
    {
        var schema = new StructType(call.Arguments.Select((argument, i) => new StructField($"_{i}", argument.Type)));
        using var input = Export(new Batch(call.RowCount, call.Arguments), schema);
        var result = UserCode.Run(name, () => function(input));
        var type = result is null
            ? null
            : ArrowTypes.FromArrow(new Schema([new Field("result", result.Data.DataType, true)], null)).ChildTypes[0];
        if (type is null || result!.Length != call.RowCount || !TypeCoercion.SameType(type, call.ResultType))
        {
            throw new FramesException(
                "SCHEMA_MISMATCH",
                $"{name} must return {call.RowCount} values of {call.ResultType}, "
                + $"but gave {result?.Length ?? 0} of {type}.");
        }

        return Import(result, call.ResultType, 0, call.RowCount, call.Arena);
    }

    private static ColumnVector Import(IArrowArray array, DataType type, int start, int count, Arena arena)
    {
        var column = new VectorBuilder(type, arena, count);
        ArrowImport.Append(column, array.Data, start, count);
        return column.Build();
    }
}
