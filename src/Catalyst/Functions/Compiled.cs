namespace Frames.Catalyst.Functions;

/// <summary>
/// What a text argument compiles to, such as a pattern or a zone. It is compiled again only when the text differs from
/// the last row's. Tasks may share one, since each entry is immutable.
/// </summary>
internal sealed class Compiled<T>(int argument, Func<string, T> compile)
{
    private Entry? _last;

    public T this[Row row]
    {
        get
        {
            var entry = _last;
            if (entry is null || !row.Bytes(argument).SequenceEqual(entry.Text))
            {
                _last = entry = new(row.Bytes(argument).ToArray(), compile(row.String(argument)));
            }

            return entry.Value;
        }
    }

    private sealed record Entry(byte[] Text, T Value);
}
