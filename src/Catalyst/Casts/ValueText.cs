using System.Globalization;
using System.Text;
using Frames.Catalyst.Functions;
using Frames.Columnar.Memory;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Columnar.Time;
using Frames.Columnar.Variants;
using Frames.Columnar.Vectors;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Casts;

internal enum TextStyle
{
    /// <summary>What a cast to STRING gives: <c>[a, null]</c>, <c>{k -> 1}</c>.</summary>
    Cast,

    /// <summary>
    /// What <c>DataFrame.Show</c> prints: like a cast, with NULL in capitals and binary in hexadecimal.
    /// </summary>
    Show,

    /// <summary>What the <c>spark-sql</c> command prints: <c>["a",null]</c>, <c>{"k":1}</c>.</summary>
    Console,
}

internal enum BinaryStyle
{
    /// <summary>Whatever is usual for the kind of output.</summary>
    Default,
    Utf8,
    Basic,
    Base64,
    Hex,
    HexDiscrete,
}

/// <summary>Writes values of any type as text.</summary>
/// <param name="style">The layout.</param>
/// <param name="zone">Gives the zone in which instants are shown. It is asked only if there is one.</param>
/// <param name="binaryStyle">The form of binary values.</param>
internal sealed class ValueText(TextStyle style, Func<Zone> zone, BinaryStyle binaryStyle = BinaryStyle.Default)
{
    public static readonly Setting<BinaryStyle> BinaryOutput = Setting.Choice<BinaryStyle>(
        "spark.sql.binaryOutputStyle", "DEFAULT", "How binary values are printed.");

    public ValueText(TextStyle style, BindingContext context)
        : this(style, () => context.Zone, context.Conf.Get(BinaryOutput))
    {
    }

    /// <summary>Whether a decimal with many zeros after its point has an exponent: <c>1E-7</c>.</summary>
    public bool UsesExponents { get; init; }

    private bool IsConsole => style == TextStyle.Console;

    private ReadOnlySpan<byte> Separator => IsConsole ? ","u8 : ", "u8;

    /// <summary>
    /// A literal as column names and plans show it: <c>abc</c>, <c>DATE '2024-01-31'</c>, <c>X'0A'</c>.
    /// </summary>
    public static string OfLiteral(Literal literal, Func<Zone> zone)
    {
        var text = new ValueText(TextStyle.Cast, zone, BinaryStyle.Hex).Format(literal.Value, literal.Type);
        return literal.Type switch
        {
            _ when text is null => "NULL",
            DateType or TimestampType or TimestampNtzType or CalendarIntervalType => $"{literal.Type.Sql} '{text}'",
            StringType { Collation: not StringType.BinaryCollation } type => $"'{text}' collate {type.Collation}",
            TimeType => $"TIME '{text}'",
            BinaryType => $"X'{text}'",
            DecimalType type =>
                new Utf8Builder().AppendScientificDecimal((Int128)literal.Value!, type.Scale).ToString(),
            _ => text,
        };
    }

    public static Utf8Builder AppendBinary(Utf8Builder text, ReadOnlySpan<byte> bytes, BinaryStyle form) => form switch
    {
        BinaryStyle.Basic => text.Append($"[{string.Join(", ", bytes.ToArray().Select(value => (sbyte)value))}]"),
        BinaryStyle.Base64 => text.Append(Convert.ToBase64String(bytes).TrimEnd('=')),
        BinaryStyle.Hex => text.Append(Convert.ToHexString(bytes)),
        BinaryStyle.HexDiscrete => text.Append($"[{BitConverter.ToString(bytes.ToArray()).Replace('-', ' ')}]"),
        _ => text.Append(bytes),
    };

    /// <summary>The text of one row, or null for a null. Bytes that are not UTF-8 become U+FFFD.</summary>
    public string? Format(ColumnVector vector, int row) =>
        vector.IsNull(row) ? null : Encoding.UTF8.GetString(Append(new(), vector, row).Written);

    /// <summary>The same, for one of the <see cref="BoxedValues"/>.</summary>
    public string? Format(object? value, DataType type)
    {
        if (value is null or string || type is IntegralType)
        {
            return value is null ? null : Convert.ToString(value, CultureInfo.InvariantCulture);
        }

        using var arena = new Arena();
        return Format(BoxedValues.ToVector(type, [value], arena), 0);
    }

    /// <summary>Appends the text of an argument that is not null.</summary>
    public Utf8Builder Append(Utf8Builder text, Row row, int argument) => Append(text, row.Vector(argument), row.Index);

    /// <summary>Appends the text of a row that is not null.</summary>
    public Utf8Builder Append(Utf8Builder text, ColumnVector vector, int index) => vector.Type switch
    {
        StringType => text.Append(vector.Get<StringView>(index).Span),
        IntegralType => text.AppendNumber(vector.GetInteger(index)),
        DecimalType type when UsesExponents => text.AppendScientificDecimal(vector.GetDecimal(index), type.Scale),
        DecimalType type => text.AppendDecimal(vector.GetDecimal(index), type.Scale),
        DoubleType => text.AppendFloat(vector.Get<double>(index)),
        FloatType => text.AppendFloat(vector.Get<float>(index)),
        BooleanType => text.Append(vector.Get<bool>(index) ? "true"u8 : "false"u8),
        DateType => text.AppendDate(vector.Get<int>(index)),
        TimestampType => text.AppendTimestamp(vector.GetInteger(index), zone()),
        TimestampNtzType => text.AppendTimestamp(vector.GetInteger(index), Zone.Utc),
        TimeType => text.AppendTime(vector.GetInteger(index)),
        AnsiIntervalType type when IsConsole => text.AppendIntervalFields(vector.GetInteger(index), type),
        AnsiIntervalType type => text.AppendInterval(vector.GetInteger(index), type),
        CalendarIntervalType => text.AppendInterval(vector.Get<CalendarInterval>(index)),
        BinaryType => AppendBinary(
            text, vector.Get<StringView>(index).Span,
            binaryStyle == BinaryStyle.Default && style == TextStyle.Show ? BinaryStyle.HexDiscrete : binaryStyle),
        VariantType => VariantJson.Append(text, Variant.Read(vector.Get<StringView>(index).Span.ToArray()), zone),
        StructType type => AppendStruct(text, type, vector, index),
        var type => AppendList(text, type is MapType, vector.Storage.Children, vector.Get<ListView>(index)),
    };

    private Utf8Builder AppendStruct(Utf8Builder text, StructType type, ColumnVector vector, int index)
    {
        var fields = new Row(vector.Storage.Children, vector.StorageRow(index));
        text.Append('{');
        for (var i = 0; i < fields.Count; i++)
        {
            text.Append(i == 0 ? [] : Separator);
            AppendNested(IsConsole ? text.Append('"').Append(type.Fields[i].Name).Append("\":"u8) : text, fields, i);
        }

        return text.Append('}');
    }

    private Utf8Builder AppendList(Utf8Builder text, bool isMap, ColumnVector[] children, ListView range)
    {
        var order = isMap && IsConsole ? OrderByText(children, range) : null;
        text.Append(isMap ? '{' : '[');
        for (var i = 0; i < range.Length; i++)
        {
            AppendItem(text.Append(i == 0 ? [] : Separator), new(children, order?[i] ?? range.Offset + i));
        }

        return text.Append(isMap ? '}' : ']');
    }

    private int[] OrderByText(ColumnVector[] children, ListView range) =>
    [
        .. Enumerable.Range(range.Offset, range.Length)
            .OrderBy(index => AppendItem(new(), new(children, index)).ToString(), StringComparer.Ordinal),
    ];

    private Utf8Builder AppendItem(Utf8Builder text, Row item) => item.Count == 1
        ? AppendNested(text, item, 0)
        : AppendNested(AppendNested(text, item, 0).Append(IsConsole ? ":"u8 : " -> "u8), item, 1);

    private Utf8Builder AppendNested(Utf8Builder text, Row row, int argument) =>
        row.IsNull(argument) ? text.Append(style == TextStyle.Show ? "NULL" : "null")
        : IsConsole && row.Vector(argument).Type is StringType
            ? text.Append('"').Append(row.Bytes(argument)).Append('"')
            : Append(text, row, argument);
}
