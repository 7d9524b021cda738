using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions;

/// <summary>
/// What a text argument compiles to, such as a pattern or a zone. A constant is compiled once, and so as a rule is each
/// text of a column that has few. Tasks may share one, since each entry is immutable.
/// </summary>
internal sealed class Compiled<T>(int argument, Func<string, T> compile)
{
    private const int Kept = 64;

    private Entry? _last;
    private Entry?[]? _byHash;

    public T this[Row row]
    {
        [MethodImpl(Hot.Inline)]
        get
        {
            ref readonly var text = ref row.Vector(argument).Get<StringView>(row.Index);
            return (_last is { } last && last.Holds(text) ? last : Find(text)).Value;
        }
    }

    private Entry Find(in StringView text)
    {
        if (_last is null)
        {
            return _last = Compile(text);
        }

        ref var slot = ref (_byHash ??= new Entry?[Kept])[Hashing.Of(text) % Kept];
        return _last = slot is { } kept && kept.Holds(text) ? kept : slot = Compile(text);
    }

    private Entry Compile(in StringView text) =>
        new(text.Head, text.IsInline ? text.Tail : 0, text.Span.ToArray(), compile(text.ToString()));

    private sealed record Entry(ulong Head, ulong InlineTail, byte[] Text, T Value)
    {
        [MethodImpl(Hot.Inline)]
        public bool Holds(in StringView text) =>
            text.Head == Head && (text.IsInline ? text.Tail == InlineTail : text.Span.SequenceEqual(Text));
    }
}
