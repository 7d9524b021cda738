using System.Runtime.CompilerServices;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Text;
using Frames.Columnar.Time;
using Frames.Columnar.Variants;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Casts;

/// <summary>
/// Casts a batch of variants. Each holds its own type, so the common scalars are dealt into a vector for each type, and
/// those are cast whole. The rest are taken apart one by one.
/// </summary>
internal sealed unsafe class VariantCaster
{
    private const int Done = 0, Text = 1, Whole = 2, Floating = 3, Truth = 4, FirstDecimal = 5;

    private readonly DataType _type;
    private readonly bool _isTry;
    private readonly Zone _zone;
    private readonly Arena _arena;
    private readonly Utf8Builder _bytes = new();

    // The first lane has finished results, and the last ones decimals of each scale.
    private readonly VectorBuilder?[] _lanes = new VectorBuilder?[FirstDecimal + DecimalType.MaxPrecision + 1];
    private readonly Selection _laneOf;
    private readonly Selection _placeOf;
    private int _rows;

    private VariantCaster(KernelCall call, bool isTry, Zone zone)
    {
        (_type, _isTry, _zone, _arena) = (call.ResultType, isTry, zone, call.Arena);
        (_laneOf, _placeOf) = (Selection.Allocate(call.RowCount, _arena), Selection.Allocate(call.RowCount, _arena));
    }

    /// <summary>Casts the part of each row's variant that a path leads to. A null path gives null.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Cast(KernelCall call, Func<int, PathStep[]?> pathOf, bool isTry, Zone zone)
    {
        var caster = new VariantCaster(call, isTry, zone);
        for (var row = 0; row < call.RowCount; row++)
        {
            if (!call[0].IsNull(row) && pathOf(row) is { } path
                && new VariantView(call[0].Get<StringView>(row).Span).TryFind(path, out var part))
            {
                caster.Add(part);
            }
            else
            {
                caster.Next(Done).AppendNull();
            }
        }

        return caster.Finish();
    }

    [MethodImpl(Hot.Loop)]
    private void Add(VariantView variant)
    {
        switch (variant.Kind)
        {
            case var _ when _type is VariantType:
                Next(Done).AppendBytes(_bytes.Clear().Append(variant.Names).Append(variant.Encoded).Written);
                break;
            case VariantKind.Null:
                Next(Done).AppendNull();
                break;
            case VariantKind.String:
                Next(Text).Append(StringView.Over(variant.Bytes));
                break;
            case >= VariantKind.Int8 and <= VariantKind.Int64:
                Next(Whole).Append(variant.Integer);
                break;
            case VariantKind.Double:
                Next(Floating).Append(variant.Double);
                break;
            case VariantKind.True or VariantKind.False:
                Next(Truth).Append(variant.Kind == VariantKind.True);
                break;
            case VariantKind.Decimal4 or VariantKind.Decimal8:
                var (unscaled, scale) = ((long)variant.Decimal.Unscaled, variant.Decimal.Scale);
                for (; scale > 0 && unscaled % 10 == 0; scale--)
                {
                    unscaled /= 10;
                }

                Next(FirstDecimal + scale).Append(unscaled);
                break;
            default:
                Next(Done).AppendValue(VariantCasts.Convert(variant.Decode(), _type, _isTry, _zone));
                break;
        }
    }

    /// <summary>The builder to which the next row's value must be appended.</summary>
    [MethodImpl(Hot.Inline)]
    private VectorBuilder Next(int lane)
    {
        var values = _lanes[lane] ??= new(TypeOf(lane), _arena);
        _laneOf.Rows[_rows] = lane;
        _placeOf.Rows[_rows++] = values.Length;
        return values;
    }

    private DataType TypeOf(int lane) => lane switch
    {
        Done => _type,
        Text => DataTypes.String,
        Whole => DataTypes.Long,
        Floating => DataTypes.Double,
        Truth => DataTypes.Boolean,
        _ => new DecimalType(DecimalType.MaxPrecision, lane - FirstDecimal),
    };

    [MethodImpl(Hot.Loop)]
    private ColumnVector Finish()
    {
        var results = _lanes[Done] ?? new(_type, _arena, _rows);
        Span<int> starts = stackalloc int[_lanes.Length];
        for (var lane = Done + 1; lane < _lanes.Length; lane++)
        {
            starts[lane] = results.Length;
            if (_lanes[lane] is { } values)
            {
                results.AppendAll(Convert(values.Build()));
            }
        }

        for (var row = 0; row < _rows; row++)
        {
            _placeOf.Rows[row] += starts[_laneOf.Rows[row]];
        }

        return results.Build().Take(_placeOf, _arena);
    }

    private ColumnVector Convert(ColumnVector values)
    {
        var results = VariantCasts.ConversionOf(values.Type, _type, _zone) is { } conversion
            ? conversion.CreateKernel()(new([values], values.Length, _type, _arena))
            : ColumnVector.Nulls(_type, values.Length, _arena);
        for (var row = 0; !_isTry && results.MayHaveNulls && row < values.Length; row++)
        {
            if (results.IsNull(row))
            {
                throw VariantCasts.Invalid(new(values.Type, values.GetValue(row)), _type, _zone);
            }
        }

        return results;
    }
}
