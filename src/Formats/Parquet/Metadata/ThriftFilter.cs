namespace Frames.Formats.Parquet.Metadata;

/// <summary>
/// Copies the known fields of a struct in Thrift's compact protocol, and checks its lengths and depth. Parquet.Net
/// trusts all of these, and loses its place at an unknown struct or a field of another type, which some writers add.
/// </summary>
internal ref struct ThriftFilter(ReadOnlySpan<byte> bytes, Stream kept)
{
    private const int MaxDepth = 32;

    private ReadOnlySpan<byte> _rest = bytes;
    private bool _ranOut;

    /// <summary>What is kept of the struct at the start of some bytes, or null if it goes on past their end.</summary>
    public static Stream? Apply(ReadOnlySpan<byte> bytes, ThriftShape shape, out int length)
    {
        var kept = new MemoryStream();
        var filter = new ThriftFilter(bytes, kept);
        filter.Value(ThriftType.Struct, shape, 0);
        (length, kept.Position) = (bytes.Length - filter._rest.Length, 0);
        return filter._ranOut ? null : kept;
    }

    /// <summary>Passes over a value, and copies it if it has a shape.</summary>
    private void Value(ThriftType type, ThriftShape? shape, int depth)
    {
        var start = _rest;
        switch (type)
        {
            case var _ when depth > MaxDepth:
                throw new InvalidDataException("Its metadata is nested too deeply.");
            case ThriftType.Struct:
                Fields(shape, depth);
                return;
            case ThriftType.List or ThriftType.Set:
                Elements(shape, depth);
                return;
            case ThriftType.Map:
                var count = Bounded(Varint());
                for (var (types, i) = (count == 0 ? 0 : Byte(), 0); i < 2L * count; i++)
                {
                    Value((ThriftType)(i % 2 == 0 ? types >> 4 : types & 15), null, depth + 1);
                }

                break;
            case ThriftType.Int16 or ThriftType.Int32 or ThriftType.Int64:
                Varint();
                break;
            default:
                var length = Bounded(type switch
                {
                    ThriftType.True or ThriftType.False or ThriftType.Byte => 1,
                    ThriftType.Double => 8,
                    ThriftType.Uuid => 16,
                    ThriftType.Binary => Varint(),
                    _ => throw new InvalidDataException("Its metadata is damaged."),
                });
                _rest = _rest[length..];
                break;
        }

        kept.Write(shape is null ? [] : start[..^_rest.Length]);
    }

    private void Fields(ThriftShape? shape, int depth)
    {
        for (long id = 0, header; (header = Byte()) != 0;)
        {
            // Numbers are in zigzag form, in which only the even ones are positive.
            id = header >> 4 != 0 ? id + (header >> 4)
                : Varint() is var zigzag && zigzag % 2 == 0 ? (long)(zigzag / 2) : int.MinValue;
            var type = (ThriftType)(header & 15);
            var field = shape?.Part(id, type);
            kept.Write(field is null ? [] : [(byte)type, (byte)(2 * id)]);
            if (type is not (ThriftType.True or ThriftType.False))
            {
                Value(type, field, depth + 1);
            }
        }

        kept.Write(shape is null ? [] : [0]);
    }

    private void Elements(ThriftShape? shape, int depth)
    {
        var start = _rest;
        var header = Byte();
        var (type, count) = ((ThriftType)(header & 15), Bounded(header >> 4 == 15 ? Varint() : (ulong)header >> 4));
        var element = shape?.Part(1, type);
        kept.Write(shape is null ? [] : element is null ? [0] : start[..^_rest.Length]);
        for (var i = 0; i < count; i++)
        {
            Value(type, element, depth + 1);
        }
    }

    // Past the end everything reads as zero, which closes all that is open.
    private int Bounded(ulong count)
    {
        _ranOut |= count > (ulong)_rest.Length;
        _rest = _ranOut ? [] : _rest;
        return _ranOut ? 0 : (int)count;
    }

    private int Byte()
    {
        if (Bounded(1) == 0)
        {
            return 0;
        }

        var value = _rest[0];
        _rest = _rest[1..];
        return value;
    }

    private ulong Varint()
    {
        ulong value = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7)
        {
            next = shift < 64 ? Byte() : throw new InvalidDataException("Its metadata is damaged.");
            value |= (ulong)(next & 0x7F) << shift;
        }

        return value;
    }
}
