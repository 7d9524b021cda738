using System.Runtime.CompilerServices;
using Frames.Catalyst.Casts;
using Frames.Columnar.Kernels;
using Frames.Columnar.Values;
using Frames.Columnar.Variants;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>
/// The kernel of <c>variant_get</c>. It follows a path through the bytes, and takes apart only a part that needs a cast.
/// </summary>
internal sealed class VariantPaths(Compiled<PathStep[]> paths, bool isTry, Zone zone)
{
    /// <summary>Up to here, integers and powers of ten are exact as doubles, so their quotient is rounded right.</summary>
    private const long Exact = 1_000_000_000_000_000;

    private readonly Utf8Builder _bytes = new();

    [MethodImpl(Hot.Loop)]
    public ColumnVector Run(KernelCall call)
    {
        var results = new VectorBuilder(call.ResultType, call.Arena, call.RowCount);
        for (var row = 0; row < call.RowCount; row++)
        {
            if (call[0].IsNull(row) || call[1].IsNull(row)
                || !TryFind(new(call[0].Get<StringView>(row).Span), paths[new(call.Arguments, row)], out var part))
            {
                results.AppendNull();
            }
            else if (!TryAppendAsItIs(results, part))
            {
                results.AppendValue(VariantCasts.Convert(part.Decode(), call.ResultType, isTry, zone));
            }
        }

        return results.Build();
    }

    [MethodImpl(Hot.Loop)]
    private static bool TryFind(VariantView root, PathStep[] path, out VariantView part)
    {
        part = root;
        foreach (var step in path)
        {
            var parent = part;
            if (!(step.Index is { } index ? parent.TryGetElement(index, out part) : parent.TryGetField(step.Field, out part)))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Hot.Loop)]
    private bool TryAppendAsItIs(VectorBuilder results, VariantView part)
    {
        switch (results.Type, part.Kind)
        {
            case (VariantType, _):
                results.AppendBytes(_bytes.Clear().Append(part.Names).Append(part.Encoded).Written);
                return true;
            case (StringType, VariantKind.String):
                results.Append(StringView.Over(part.Bytes));
                return true;
            case (LongType, >= VariantKind.Int8 and <= VariantKind.Int64):
                results.Append(part.Integer);
                return true;
            case (IntegerType, >= VariantKind.Int8 and <= VariantKind.Int32):
                results.Append((int)part.Integer);
                return true;
            case (DoubleType, >= VariantKind.Int8 and <= VariantKind.Double):
                results.Append(part.Kind == VariantKind.Double ? part.Double : part.Integer);
                return true;
            case (DoubleType, VariantKind.Decimal4 or VariantKind.Decimal8)
                when part.Decimal is (var unscaled, <= 15 and var scale) && Int128.Abs(unscaled) <= Exact:
                results.Append((double)(long)unscaled / (long)DecimalMath.PowerOfTen(scale));
                return true;
            case (BooleanType, VariantKind.True or VariantKind.False):
                results.Append(part.Kind == VariantKind.True);
                return true;
            default:
                return false;
        }
    }
}
