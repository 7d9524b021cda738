using System.Collections;
using System.Collections.ObjectModel;
using System.Data;
using System.Data.Common;
using System.Globalization;
using Frames.Columnar.Types;

namespace Frames.Sql.Data;

/// <summary>
/// A query's rows for ADO.NET, streamed in bounded memory. Values have the types that <see cref="Row"/> gives, but a
/// date is a <see cref="DateTime"/>, as consumers of ADO.NET expect.
/// </summary>
internal sealed class FramesDataReader : DbDataReader, IDbColumnSchemaGenerator
{
    private readonly Row _header;
    private readonly IEnumerator<Row[]> _chunks;
    private readonly FramesConnection? _closesWith;
    private Row[] _rows;
    private int _next;
    private bool _isClosed;

    /// <summary>Waits for the first rows, so that an error of the query is raised where it was started.</summary>
    public FramesDataReader(DataFrame frame, FramesConnection? closesWith, CancellationToken cancellation)
    {
        _header = new Row(frame.Schema, []);
        _closesWith = closesWith;
        _chunks = ResultStream.Chunks(frame, DataFrameActions.RowReader(frame), cancellation).GetEnumerator();
        HasRows = _chunks.MoveNext();
        _rows = HasRows ? _chunks.Current : [];
    }

    public override int FieldCount => Fields.Count;

    public override bool HasRows { get; }

    public override bool IsClosed => _isClosed;

    public override int Depth => 0;

    public override int RecordsAffected => -1;

    private IReadOnlyList<StructField> Fields => _header.Schema.Fields;

    private Row Current =>
        _next > 0 ? _rows[_next - 1] : throw new InvalidOperationException("The reader is on no row.");

    public override object this[int ordinal] => GetValue(ordinal);

    public override object this[string name] => GetValue(GetOrdinal(name));

    public override bool Read()
    {
        ObjectDisposedException.ThrowIf(_isClosed, this);
        if (_next == _rows.Length)
        {
            (_rows, _next) = (_chunks.MoveNext() ? _chunks.Current : [], 0);
        }

        return _rows.Length > 0 && ++_next > 0;
    }

    public override async Task<bool> ReadAsync(CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        return _next < _rows.Length ? Read() : await DeepStack.RunAsync(Read).ConfigureAwait(false);
    }

    /// <summary>There is only one result, so this ends it.</summary>
    public override bool NextResult()
    {
        _chunks.Dispose();
        (_rows, _next) = ([], 0);
        return false;
    }

    public override void Close()
    {
        NextResult();
        _isClosed = true;
        _closesWith?.Close();
    }

    public override string GetName(int ordinal) => Fields[ordinal].Name;

    public override int GetOrdinal(string name) => _header.FieldIndex(name);

    public override string GetDataTypeName(int ordinal) => Fields[ordinal].DataType.SimpleString;

    public override Type GetFieldType(int ordinal) =>
        Fields[ordinal].DataType is DateType ? typeof(DateTime) : ClrValues.TypeOf(Fields[ordinal].DataType);

    public override bool IsDBNull(int ordinal) => Current.IsNullAt(ordinal);

    public override object GetValue(int ordinal) => Current[ordinal] switch
    {
        DateOnly day => day.ToDateTime(TimeOnly.MinValue),
        var value => value ?? DBNull.Value,
    };

    public override int GetValues(object[] values)
    {
        var count = Math.Min(values.Length, FieldCount);
        for (var i = 0; i < count; i++)
        {
            values[i] = GetValue(i);
        }

        return count;
    }

    public override T GetFieldValue<T>(int ordinal) => Current[ordinal] is T exact ? exact : GetValue(ordinal) switch
    {
        T value => value,
        DateTimeOffset instant when instant.UtcDateTime is T utc => utc,
        string text when typeof(T) == typeof(Guid) => (T)(object)Guid.Parse(text),
        DBNull => throw new InvalidCastException($"{GetName(ordinal)} is null."),
        var other => (T)Convert.ChangeType(
            other, Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T), CultureInfo.InvariantCulture),
    };

    public override bool GetBoolean(int ordinal) => GetFieldValue<bool>(ordinal);

    public override byte GetByte(int ordinal) => GetFieldValue<byte>(ordinal);

    public override char GetChar(int ordinal) => GetFieldValue<char>(ordinal);

    public override short GetInt16(int ordinal) => GetFieldValue<short>(ordinal);

    public override int GetInt32(int ordinal) => GetFieldValue<int>(ordinal);

    public override long GetInt64(int ordinal) => GetFieldValue<long>(ordinal);

    public override float GetFloat(int ordinal) => GetFieldValue<float>(ordinal);

    public override double GetDouble(int ordinal) => GetFieldValue<double>(ordinal);

    public override decimal GetDecimal(int ordinal) => GetFieldValue<decimal>(ordinal);

    public override DateTime GetDateTime(int ordinal) => GetFieldValue<DateTime>(ordinal);

    public override Guid GetGuid(int ordinal) => GetFieldValue<Guid>(ordinal);

    public override string GetString(int ordinal) => GetFieldValue<string>(ordinal);

    public override long GetBytes(int ordinal, long dataOffset, byte[]? buffer, int bufferOffset, int length) =>
        Copy(GetFieldValue<byte[]>(ordinal), dataOffset, buffer, bufferOffset, length);

    public override long GetChars(int ordinal, long dataOffset, char[]? buffer, int bufferOffset, int length) =>
        Copy(GetString(ordinal), dataOffset, buffer, bufferOffset, length);

    public override IEnumerator GetEnumerator() => new DbEnumerator(this);

    public ReadOnlyCollection<DbColumn> GetColumnSchema() =>
        [.. Fields.Select((field, i) => new Described(field, i, GetFieldType(i)))];

    public override DataTable GetSchemaTable()
    {
        var table = new DataTable("SchemaTable") { Locale = CultureInfo.InvariantCulture };
        table.Columns.AddRange(
        [
            new(SchemaTableColumn.ColumnName, typeof(string)), new(SchemaTableColumn.ColumnOrdinal, typeof(int)),
            new(SchemaTableColumn.ColumnSize, typeof(int)), new(SchemaTableColumn.NumericPrecision, typeof(int)),
            new(SchemaTableColumn.NumericScale, typeof(int)), new(SchemaTableColumn.DataType, typeof(Type)),
            new(SchemaTableColumn.AllowDBNull, typeof(bool)),
        ]);
        foreach (var column in GetColumnSchema())
        {
            table.Rows.Add(
                column.ColumnName,
                column.ColumnOrdinal,
                -1,
                column.NumericPrecision,
                column.NumericScale,
                column.DataType,
                column.AllowDBNull);
        }

        return table;
    }

    private static long Copy<T>(ReadOnlySpan<T> value, long offset, T[]? buffer, int bufferOffset, int length)
    {
        if (buffer is null)
        {
            return value.Length;
        }

        var rest = value[(int)Math.Min(offset, value.Length)..];
        var count = Math.Min(length, rest.Length);
        rest[..count].CopyTo(buffer.AsSpan(bufferOffset));
        return count;
    }

    private sealed class Described : DbColumn
    {
        public Described(StructField field, int ordinal, Type type)
        {
            (ColumnName, ColumnOrdinal, AllowDBNull) = (field.Name, ordinal, field.Nullable);
            (DataType, DataTypeName) = (type, field.DataType.SimpleString);
            (NumericPrecision, NumericScale) =
                ((field.DataType as DecimalType)?.Precision, (field.DataType as DecimalType)?.Scale);
        }
    }
}
