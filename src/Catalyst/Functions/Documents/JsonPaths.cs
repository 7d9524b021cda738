using System.Runtime.CompilerServices;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>
/// The kernel of <c>get_json_object</c>. Each step of the search appends what it finds, with commas between, and gives
/// how many values that is.
/// </summary>
internal sealed unsafe class JsonPaths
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

            var json = path is null ? default : texts[row];
            _text.Clear();
            if (FollowPlainly(json, path) is { Kind: > JsonKind.Null } part
                && (part.Kind == JsonKind.String ? !part.IsIrregular : part.IsCompact))
            {
                results.Append(StringView.Over(part.Start, part.Length));
            }
            else if (json.Kind != JsonKind.Missing && Find(json, path, Shape.Bare) == 1)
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

    /// <summary>The usual case: the path has no wildcard, and the first field of each name leads to a value.</summary>
    [MethodImpl(Hot.Loop)]
    private JsonValue FollowPlainly(JsonValue json, ReadOnlySpan<PathStep> path)
    {
        foreach (ref readonly var step in path)
        {
            if (step.IsWildcard || json.Kind != (step.Field is null ? JsonKind.Array : JsonKind.Object))
            {
                return default;
            }

            var parts = step.Field is null ? json.Elements : json.Members;
            var index = step.Index.GetValueOrDefault();
            do
            {
                if (!parts.MoveNext())
                {
                    return default;
                }
            }
            while (step.Field is null ? index-- > 0 : !parts.Current.Key.Is(step.Field, _scratch));
            json = parts.Current;
        }

        return json;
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
