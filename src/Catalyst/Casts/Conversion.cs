using Frames.Catalyst.Functions;
using Frames.Catalyst.Functions.Collections;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Columnar.Time;
using Frames.Columnar.Variants;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Casts;

/// <summary>
/// A cast that <see cref="CastRules"/> allows. It picks the kernel, and decides what a bad value becomes.
/// </summary>
internal sealed record Conversion(DataType From, DataType To, CastMode Mode, Zone Zone)
{
    public bool Raises => Mode is CastMode.Ansi or CastMode.Store;

    public Kernel CreateKernel() => (From, To) switch
    {
        (NullType, _) => call => ColumnVector.Nulls(To, call.RowCount, call.Arena),
        _ when IsStoredAlike(From, To) => call => call[0].WithType(To),
        (VariantType, _) => call => VariantCaster.Cast(call, _ => [], Mode == CastMode.Try, Zone),
        (_, VariantType) => call => call.MapObjects(row => Variant.Of(row[0], From).ToBytes()),
        (_, StringType) => ToText(new(TextStyle.Cast, () => Zone) { UsesExponents = Mode == CastMode.Legacy }),
        (StringType, _) => TextCasts.Create(this),
        _ when To.Physical.IsNested() =>
            Nested([.. From.ChildTypes.Zip(To.ChildTypes, (a, b) => (this with { From = a, To = b }).CreateKernel())]),
        (AnsiIntervalType, _) or (_, AnsiIntervalType) => IntervalCasts.Create(this),
        (NumericType or BooleanType, NumericType or BooleanType or BinaryType) => NumericCasts.Create(this),
        _ => TemporalCasts.Create(this),
    };

    /// <summary>Casts one of the <see cref="BoxedValues"/>.</summary>
    public object? Apply(object? value)
    {
        using var arena = new Arena();
        return CreateKernel()(new([BoxedValues.ToVector(From, [value], arena)], 1, To, arena)).GetValue(0);
    }

    /// <summary>
    /// Raises the error for a value that is out of the target's range, or returns false to give null.
    /// </summary>
    public bool Overflows(object value) => !Raises ? false : throw new FramesException(
        Mode == CastMode.Store ? "CAST_OVERFLOW_IN_TABLE_INSERT" : "CAST_OVERFLOW",
        $"The {From.Sql} value {Describe(value)} is out of the range of {To.Sql}. Use try_cast to get NULL instead.");

    /// <summary>The same, for a value that has no meaning in the target type.</summary>
    public bool Rejects(object value) => !Raises ? false : throw new FramesException(
        "CAST_INVALID_INPUT",
        $"The {From.Sql} value '{Describe(value)}' is not a valid {To.Sql}. Use try_cast to get NULL instead.");

    /// <summary>The same, for a value with too many digits for the target decimal.</summary>
    public bool HasTooManyDigits(object value) => !Raises ? false
        : Mode == CastMode.Store ? Overflows(value)
        : throw DecimalMath.OutOfRange(Describe(value), (DecimalType)To);

    /// <summary>Finishes a cast to an integer or decimal type, given each row's exact value and its scale.</summary>
    public Kernel FromExact(Func<Row, Int128> unscaled, int scale)
    {
        var (unit, bits) = (DecimalMath.PowerOfTen(scale), To.Physical.Width() * 8);
        var wraps = Mode == CastMode.Legacy && From is DecimalType;
        return To switch
        {
            DecimalType type => call => call.MapValues(row => Rescaled(row, type)),
            ByteType => call => call.MapValues(row => (sbyte?)Whole(row)),
            ShortType => call => call.MapValues(row => (short?)Whole(row)),
            IntegerType => call => call.MapValues(row => (int?)Whole(row)),
            _ => call => call.MapValues(Whole),
        };

        Int128? Rescaled(Row row, DecimalType type) =>
            DecimalMath.TryRescale(unscaled(row), scale, type, out var result) || HasTooManyDigits(row[0]!)
                ? result
                : null;

        long? Whole(Row row)
        {
            var value = unscaled(row);
            var whole = value == (long)value && unit <= long.MaxValue ? (long)value / (long)unit : value / unit;
            var fits = whole >> (bits - 1) == whole >> 127;
            return fits || wraps || Overflows(row[0]!) ? (long)whole : null;
        }
    }

    private static bool IsStoredAlike(DataType from, DataType to) => (from, to) switch
    {
        (StringType or BinaryType, StringType or BinaryType) => true,
        _ => from == to || (from.Physical.IsNested() && from.GetType() == to.GetType()
            && from.ChildTypes.Zip(to.ChildTypes, IsStoredAlike).All(alike => alike)),
    };

    private Kernel ToText(ValueText writer)
    {
        // The usual types are spared the writer's choice for each row.
        Func<Row, Utf8Builder, Utf8Builder?> append = From switch
        {
            IntegralType => (row, text) => text.AppendNumber(row.Long(0)),
            DecimalType type when !writer.UsesExponents =>
                (row, text) => text.AppendDecimal(row.Decimal(0), type.Scale),
            DateType => (row, text) => text.AppendDate(row.Int(0)),
            TimestampType => (row, text) => text.AppendTimestamp(row.Long(0), Zone),
            TimestampNtzType => (row, text) => text.AppendTimestamp(row.Long(0), Zone.Utc),
            _ => (row, text) => writer.Append(text, row, 0),
        };
        return call => call.MapText(append);
    }

    private string Describe(object value) => new ValueText(TextStyle.Cast, () => Zone).Format(value, From)!;

    private Kernel Nested(Kernel[] children) => call =>
    {
        // A copy has no elements outside its rows, and none under a null, on which a cast could fail.
        var copy = new VectorBuilder(From, call.Arena, call.RowCount);
        copy.AppendAll(call[0]);
        var source = copy.Build();
        return Lists.WithChildren(source, To, [.. children.Select(CastChild)]);

        ColumnVector CastChild(Kernel cast, int i)
        {
            var child = From is StructType ? source.Field(i, call.Arena) : source.Children[i];
            var input = call with { Arguments = [child], RowCount = child.Length, ResultType = To.ChildTypes[i] };
            return child.Length > 0
                ? cast(input).Flatten(call.Arena)
                : new VectorBuilder(input.ResultType, call.Arena).Build();
        }
    };
}
