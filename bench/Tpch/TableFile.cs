using System.Text;
using Frames.Columnar.Options;
using Frames.Formats.Files;

namespace Frames.Bench.Tpch;

/// <summary>A Parquet file that is written value by value, row after row.</summary>
internal sealed class TableFile : IDisposable
{
    private readonly Arena _arena = new();
    private readonly StructType _schema;
    private readonly FileStream _stream;
    private readonly FileWriter _writer;
    private VectorBuilder[] _columns;
    private int _next;

    /// <param name="path">The file.</param>
    /// <param name="prefix">What each column's name starts with.</param>
    /// <param name="columns">
    /// Names, each with a mark for its type: # key, % integer, $ money, @ date, none for text.
    /// </param>
    public TableFile(string path, string prefix, string columns)
    {
        _schema = new StructType(columns.Split(' ').Select(column => new StructField(
            prefix + column.TrimEnd('#', '%', '$', '@'),
            column[^1] switch
            {
                '#' => DataTypes.Long,
                '%' => DataTypes.Integer,
                '$' => new DecimalType(12, 2),
                '@' => DataTypes.Date,
                _ => DataTypes.String,
            })));
        _stream = File.Create(path);
        var defaults = new FormatOptions(new Dictionary<string, string>(), new FramesConf());
        _writer = FileFormats.Get("parquet").PrepareWrite(_schema, defaults).Create(_stream);
        _columns = NewColumns();
    }

    public TableFile Add(long value)
    {
        var column = NextColumn();
        if (column.Type.Physical == PhysicalType.Int32)
        {
            column.Append((int)value);
        }
        else
        {
            column.Append(value);
        }

        return this;
    }

    public TableFile Add(string text) => Add(Encoding.ASCII.GetBytes(text));

    public TableFile Add(ReadOnlySpan<byte> text)
    {
        NextColumn().AppendBytes(text);
        return this;
    }

    public void Dispose()
    {
        WriteBatch();
        _writer.Finish();
        _writer.Dispose();
        _stream.Dispose();
        _arena.Dispose();
    }

    private VectorBuilder NextColumn()
    {
        if (_next == 0 && _columns[0].Length == Batch.TargetRows)
        {
            WriteBatch();
        }

        var column = _columns[_next];
        _next = (_next + 1) % _columns.Length;
        return column;
    }

    private void WriteBatch()
    {
        _writer.Write(new Batch(_columns[0].Length, Array.ConvertAll(_columns, column => column.Build())));
        _arena.Reset();
        _columns = NewColumns();
    }

    private VectorBuilder[] NewColumns() =>
        [.. _schema.ChildTypes.Map(type => new VectorBuilder(type, _arena, Batch.TargetRows))];
}
