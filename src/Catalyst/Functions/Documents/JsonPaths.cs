using System.Runtime.CompilerServices;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Columnar.Values;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>
/// The kernel of <c>get_json_object</c>. Each step of the search appends what it finds, with commas between, and gives
/// how many values that is.
/// </summary>
internal sealed class JsonPaths
{
    private readonly Compiled<PathStep[]?> _paths = new(1, PathStep.ParsePath);
    private readonly Utf8Builder _text = new();
    private readonly Utf8Builder _scratch = new();

    private enum Shape
    {
        /// <summary>A string has no quotes, and a wildcard with one match gives no array.</summary>
        Bare,

        Json,

        /// <summary>An array stands for its elements, to any depth.</summary>
        Flat,
    }

    [MethodImpl(Hot.Loop)]
    public ColumnVector Run(KernelCall call)
    {
        var (texts, results) = (new JsonTexts(call), new VectorBuilder(call.ResultType, call.Arena, call.RowCount));
        PathStep[]? path = null;
        for (var row = 0; row < call.RowCount; row++)
        {
            if (row == 0 || !call[1].IsConstant)
            {
                path = call[1].IsNull(row) ? null : _paths[new(call.Arguments, row)];
            }

            _text.Clear();
            if (path is not null && texts[row] is { Kind: not JsonKind.Missing } json
                && Find(json, path, Shape.Bare) == 1)
            {
                results.AppendBytes(_text.Written);
            }
            else
            {
                results.AppendNull();
            }
        }

        return results.Build();
    }

    [MethodImpl(Hot.Loop)]
    private int Find(JsonValue json, ReadOnlySpan<PathStep> path, Shape shape)
    {
        switch (json.Kind)
        {
            case JsonKind.Array when path.IsEmpty && shape == Shape.Flat:
                return InEach(json, path, shape);
            case JsonKind.String when path.IsEmpty && shape == Shape.Bare:
                _text.Append(json.Unescaped(_scratch));
                return 1;
            case JsonKind.NonFinite when path.IsEmpty && shape == Shape.Bare:
                _text.AppendFloat(json.GetDouble());
                return 1;
            case var _ when path.IsEmpty:
                _text.AppendJson(json, _scratch);
                return 1;
            case JsonKind.Object when path[0].Field is { } name:
                return InField(json, name, path[1..], shape);
            case JsonKind.Array when path[0].Index is { } index:
                return AtIndex(json, index, path[1..], path is [_, { IsWildcard: true }, ..] ? Shape.Json : shape);
            case JsonKind.Array when path is [{ IsWildcard: true }, { IsWildcard: true }, ..]:
                return Bracketed(json, path[2..], Shape.Flat, unlessAlone: false);
            case JsonKind.Array when path[0].IsWildcard:
                return Bracketed(json, path[1..], shape == Shape.Bare ? Shape.Json : shape, shape != Shape.Json);
            default:
                return 0;
        }
    }

    /// <summary>Of several fields with one name, the first in which something is found counts.</summary>
    [MethodImpl(Hot.Loop)]
    private int InField(JsonValue json, byte[] name, ReadOnlySpan<PathStep> rest, Shape shape)
    {
        foreach (var member in json.Members)
        {
            if (member.Key.Is(name, _scratch) && member.Kind != JsonKind.Null
                && Find(member, rest, shape) is > 0 and var found)
            {
                return found;
            }
        }

        return 0;
    }

    [MethodImpl(Hot.Loop)]
    private int AtIndex(JsonValue array, int index, ReadOnlySpan<PathStep> rest, Shape shape)
    {
        foreach (var element in array.Elements)
        {
            if (index-- == 0)
            {
                return Find(element, rest, shape);
            }
        }

        return 0;
    }

    [MethodImpl(Hot.Loop)]
    private int InEach(JsonValue array, ReadOnlySpan<PathStep> rest, Shape shape)
    {
        var count = 0;
        foreach (var element in array.Elements)
        {
            var before = _text.Length;
            _text.Append(',', Math.Min(count, 1));
            var found = Find(element, rest, shape);
            _text.Length = found == 0 ? before : _text.Length;
            count += found;
        }

        return count;
    }

    private int Bracketed(JsonValue array, ReadOnlySpan<PathStep> rest, Shape shape, bool unlessAlone)
    {
        var start = _text.Append('[').Length;
        var count = InEach(array, rest, shape);
        if (count == 0 || (count == 1 && unlessAlone))
        {
            _text.Written[start..].CopyTo(_text.Written[(start - 1)..]);
            _text.Length--;
            return count;
        }

        _text.Append(']');
        return 1;
    }
}
