using System.Data.Common;
using Apache.Arrow;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Columnar.Types;
using Frames.Formats.Arrow;
using Frames.Sql.Bridges;
using Frames.Sql.Codecs;
using Frames.Sql.Commands;
using Frames.Sql.Execution.Rows;
using StructType = Frames.Columnar.Types.StructType;

namespace Frames.Sql;

/// <summary>Makes DataFrames and Datasets of data that the program holds. All but an RDD is copied at once.</summary>
public static class SessionSources
{
    /// <summary>A Dataset of objects. <see cref="Dataset{T}"/> says which types can be used.</summary>
    public static Dataset<T> CreateDataset<T>(this FramesSession session, IEnumerable<T> items)
    {
        var schema = new LocalRelation(RowCodec<T>.NewColumns(), []).Schema;
        return session.Local(schema, RowCodec<T>.Write(items)).As<T>();
    }

    /// <summary>A Dataset of the items of an RDD, which each action computes.</summary>
    public static Dataset<T> CreateDataset<T>(this FramesSession session, Rdd<T> items) =>
        session.FromRdd(RowCodec<T>.NewColumns(), items.MapTask((_, part) => RowCodec<T>.Write(part))).As<T>();

    /// <summary>A DataFrame with a column for each member of some objects.</summary>
    public static DataFrame CreateDataFrame<T>(this FramesSession session, IEnumerable<T> items) =>
        session.CreateDataset(items).ToDataFrame();

    /// <summary>
    /// A DataFrame of rows, each a <see cref="Row"/> or an array with the values that a row would have.
    /// </summary>
    public static DataFrame CreateDataFrame(
        this FramesSession session, IEnumerable<IReadOnlyList<object?>> rows, StructType schema)
    {
        var plain = (StructType)Cast.Plain(schema);
        return session.Local(plain, UntypedRows.Write(rows, plain));
    }

    /// <summary>
    /// A DataFrame of rows, with columns that are written in SQL, such as <c>id INT, name STRING</c>.
    /// </summary>
    public static DataFrame CreateDataFrame(
        this FramesSession session, IEnumerable<IReadOnlyList<object?>> rows, string schema) =>
        session.CreateDataFrame(rows, ReadColumns(session, schema));

    /// <summary>A DataFrame of the rows of an RDD, which each action computes.</summary>
    public static DataFrame CreateDataFrame<TRow>(this FramesSession session, Rdd<TRow> rows, StructType schema)
        where TRow : class, IReadOnlyList<object?>
    {
        var plain = (StructType)Cast.Plain(schema);
        var columns = plain.Fields.Select(field => new ColumnRef(field.Name, field.DataType, field.Nullable));
        return session.FromRdd([.. columns], rows.MapTask((_, part) => UntypedRows.Write(part, plain)));
    }

    /// <summary>A DataFrame of the rows that are left in a reader. It is read to its end, and stays open.</summary>
    public static DataFrame CreateDataFrame(this FramesSession session, DbDataReader reader)
    {
        var described = reader.CanGetColumnSchema() ? reader.GetColumnSchema() : null;
        var fields = Enumerable.Range(0, reader.FieldCount)
            .Select(i => new StructField(reader.GetName(i), TypeOf(reader.GetFieldType(i), described?[i])));
        return session.CreateDataFrame(Rows(), new StructType(fields));

        IEnumerable<object?[]> Rows()
        {
            while (reader.Read())
            {
                var values = new object[reader.FieldCount];
                reader.GetValues(values);
                yield return values;
            }
        }
    }

    /// <summary>A DataFrame of Arrow record batches. The schema is the first one's, unless it is given.</summary>
    public static DataFrame FromArrow(
        this FramesSession session, IEnumerable<RecordBatch> batches, Schema? schema = null)
    {
        using var each = batches.GetEnumerator();
        var hasFirst = each.MoveNext();
        var columns = ArrowTypes.FromArrow(schema ?? (hasFirst
            ? each.Current.Schema
            : throw new FramesException("UNABLE_TO_INFER_SCHEMA", "With no record batch, a schema must be given.")));
        return session.Local(columns, ArrowBatches.Import(All(), columns));

        IEnumerable<RecordBatch> All()
        {
            for (var more = hasFirst; more; more = each.MoveNext())
            {
                yield return each.Current;
            }
        }
    }

    internal static StructType ReadColumns(FramesSession session, string columns) =>
        new StatementRun(session).Environment.Reader.ReadSchema(columns) as StructType
            ?? throw new FramesException("INVALID_SCHEMA.NON_STRUCT_TYPE", $"'{columns}' is no list of columns.");

    private static DataFrame Local(this FramesSession session, StructType schema, IEnumerable<Batch> batches) =>
        session.Frame(Scan.Of(new LocalSource(schema, batches)));

    private static DataFrame FromRdd(this FramesSession session, Seq<ColumnRef> columns, Rdd<Batch> batches) =>
        batches.Context == session.Context
            ? session.Frame(new OpaqueRelation(columns, "ExistingRdd", null, _ => batches))
            : throw new FramesException("MIXED_CONTEXTS", "The RDD belongs to another context than the session's.");

    private static DataType TypeOf(Type type, DbColumn? column) =>
        type == typeof(decimal)
            && column is { NumericPrecision: > 0 and <= 38 and int digits, NumericScale: >= 0 and int scale }
            && scale <= digits
            ? new DecimalType(digits, scale)
            : CodecFactory.For(type).Type;
}
