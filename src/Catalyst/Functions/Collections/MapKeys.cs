using System.Runtime.CompilerServices;
using Frames.Catalyst.Casts;
using Frames.Columnar.Kernels;
using Frames.Columnar.Nested;
using Frames.Columnar.Tables;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>The rules for the keys of a map that a function makes: none is null, and none is there twice.</summary>
internal sealed class MapKeys
{
    private readonly ComparisonKeys _keys;
    private readonly ValueText _text;
    private readonly bool _lastWins;

    private MapKeys(DataType type, BindingContext context)
    {
        if (type.Contains(inner => inner is MapType or VariantType))
        {
            throw new FramesException(
                "DATATYPE_MISMATCH.INVALID_MAP_KEY_TYPE", $"The keys of a map cannot be of the type {type.Sql}.");
        }

        (_keys, _text) = (new(type), new(TextStyle.Cast, context));
        _lastWins = context.Conf.Get(MapFunctions.KeyPolicy) == MapFunctions.DuplicateKeys.LastWin;
    }

    /// <summary>Applies the rules to the entries that a call gives.</summary>
    public static Call Enforce(Call entries, BindingContext context)
    {
        var (rules, create) = (new MapKeys(entries.Type.ChildTypes[0], context), entries.Function.CreateKernel);
        return entries with { Function = entries.Function with { CreateKernel = () => rules.After(create()) } };
    }

    private Kernel After(Kernel entries) => input => Apply(new(entries(input), input.Arena));

    [MethodImpl(Hot.Loop)]
    private unsafe ColumnVector Apply(Elements entries)
    {
        var arena = entries.Arena;
        var keys = entries.Count == 0 ? entries.Items : KeyEquality.Canonical(entries.Items, arena);
        var firsts = ListSearch.Firsts(entries, _keys.Of(keys, arena));
        var lasts = Selection.Allocate(firsts.Count, arena);
        var repeats = false;
        for (var i = 0; i < firsts.Count; i++)
        {
            repeats |= firsts.Rows[i] != i;
            if (!Bitmap.IsValid(keys.Validity, i) || (repeats && !_lastWins))
            {
                throw Refusal(keys, i);
            }

            lasts.Rows[i] = lasts.Rows[firsts.Rows[i]] = i;
        }

        var (type, values) = (entries.Lists.Type, entries.Lists.Children[1]);
        return repeats
            ? new Elements(entries.With(type, keys, values.Take(lasts, arena)), arena)
                .Where(ListSearch.AreFirst(firsts, arena))
            : entries.With(type, keys, values);
    }

    private FramesException Refusal(ColumnVector keys, int row) => keys.GetValue(row) is { } key
        ? new(
            "DUPLICATED_MAP_KEY",
            $"A map has the key {_text.Format(key, keys.Type)} twice. "
            + $"Set {MapFunctions.KeyPolicy.Key} to LAST_WIN to keep the last value.")
        : new("NULL_MAP_KEY", "The key of a map cannot be null.");
}
