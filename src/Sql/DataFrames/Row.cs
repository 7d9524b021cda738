using System.Collections;
using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Parsing;
using Frames.Columnar.Time;
using Frames.Columnar.Types;
using Frames.Formats.Files;

namespace Frames.Sql;

/// <summary>
/// One row of a result, or the value of a struct. Numbers, text and binary values have their .NET types. A date is a
/// <see cref="DateOnly"/>, a timestamp a <see cref="DateTimeOffset"/> in UTC, one with no zone a
/// <see cref="DateTime"/>, a time a <see cref="TimeOnly"/>, a day-time interval a <see cref="TimeSpan"/>, a year-month
/// interval an <see cref="int"/> of months, a variant its JSON text, an array an <c>object?[]</c> and a map a
/// <c>Dictionary&lt;object, object?&gt;</c>.
/// </summary>
/// <remarks>
/// Rows are equal if their values are, at every depth and whatever the columns are called. As in Spark, NaN equals NaN,
/// and neither the width of an integer, the scale of a decimal nor the order of a map's entries counts.
/// </remarks>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1710", Justification = "Spark's name for it.")]
public sealed class Row : IReadOnlyList<object?>, IEquatable<Row>
{
    private readonly object?[] _values;

    internal Row(StructType schema, object?[] values) => (Schema, _values) = (schema, values);

    /// <summary>The names and types of its values.</summary>
    public StructType Schema { get; }

    /// <summary>Its values as <see cref="BoxedValues"/>.</summary>
    internal object?[] Boxed => _values;

    /// <summary>The number of its values.</summary>
    public int Count => _values.Length;

    /// <summary>The value at a place, counted from 0.</summary>
    /// <exception cref="FramesException">
    /// The value does not fit its .NET type, as a decimal of 30 digits does not.
    /// </exception>
    public object? this[int index] =>
        ClrValues.FromBoxed(_values[index], Schema.Fields[index].DataType, Schema.Fields[index].Name);

    /// <summary>The value of a column.</summary>
    /// <exception cref="FramesException">There is no such column, or the value does not fit its .NET type.</exception>
    public object? this[string name] => this[FieldIndex(name)];

    /// <summary>Whether two rows have equal values.</summary>
    public static bool operator ==(Row? left, Row? right) => Equals(left, right);

    /// <summary>Whether two rows differ in a value.</summary>
    public static bool operator !=(Row? left, Row? right) => !Equals(left, right);

    /// <summary>
    /// The place of the first column of a name. One that differs only in case counts if no other does.
    /// </summary>
    /// <exception cref="FramesException">There is no such column.</exception>
    public int FieldIndex(string name)
    {
        var names = Schema.Fields.Select(field => field.Name).ToList();
        var index = SchemaMerging.IndexOf(names, name);
        return index >= 0
            ? index
            : throw new FramesException(
                "FIELD_NOT_FOUND", $"The row has no column {Names.Quote(name)}.{Suggestions.Nearest(name, names)}");
    }

    /// <summary>Whether the value at a place is null.</summary>
    public bool IsNullAt(int index) => _values[index] is null;

    /// <summary>The value at a place, as its .NET type or the nullable form of that.</summary>
    /// <exception cref="FramesException">
    /// It has another type, or is null and <typeparamref name="T"/> cannot be.
    /// </exception>
    public T GetAs<T>(int index) => this[index] switch
    {
        T value => value,
        null when default(T) is null => default!,
        var other => throw new FramesException(
            other is null ? "ROW_VALUE_IS_NULL" : "DATATYPE_MISMATCH.ROW_VALUE",
            $"{Names.Quote(Schema.Fields[index].Name)} is {other?.GetType().Name ?? "null"}, "
            + $"and not {typeof(T).Name}."),
    };

    /// <summary>The value of a column, as its .NET type or the nullable form of that.</summary>
    /// <exception cref="FramesException">
    /// There is no such column, or its value is no <typeparamref name="T"/>.
    /// </exception>
    public T GetAs<T>(string name) => GetAs<T>(FieldIndex(name));

    /// <inheritdoc/>
    public IEnumerator<object?> GetEnumerator() => Enumerable.Range(0, Count).Select(i => this[i]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <inheritdoc/>
    public bool Equals(Row? other) =>
        other is not null && new TypedValue(_values, Schema).Equals(new(other._values, other.Schema));

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Row);

    /// <inheritdoc/>
    public override int GetHashCode() => new TypedValue(_values, Schema).GetHashCode();

    /// <summary>The values in brackets, with timestamps in UTC: <c>[1,a,null]</c>.</summary>
    public override string ToString()
    {
        var text = new ValueText(TextStyle.Show, () => Zone.Utc);
        var cells = _values.Zip(Schema.Fields, (value, field) => text.Format(value, field.DataType) ?? "null");
        return $"[{string.Join(',', cells)}]";
    }
}
