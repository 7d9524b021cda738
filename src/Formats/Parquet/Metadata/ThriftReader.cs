namespace Frames.Formats.Parquet.Metadata;

/// <summary>
/// Parses Thrift's compact protocol. It allocates in proportion to its input, whatever sizes that claims.
/// </summary>
internal ref struct ThriftReader
{
    private const int MaxDepth = 32;

    private ReadOnlySpan<byte> _rest;
    private bool _ranOut;

    /// <summary>The struct at the start of some bytes, or null if it goes on past their end.</summary>
    public static ThriftStruct? TryParse(ReadOnlySpan<byte> bytes, out int length)
    {
        var reader = new ThriftReader { _rest = bytes };
        var parsed = reader.ReadStruct(0);
        length = bytes.Length - reader._rest.Length;
        return reader._ranOut ? null : parsed;
    }

    public static ThriftStruct Parse(ReadOnlySpan<byte> bytes) =>
        TryParse(bytes, out _) ?? throw new InvalidDataException("Its metadata is cut short.");

    private ThriftStruct ReadStruct(int depth)
    {
        var result = new ThriftStruct();
        for (int id = 0, header; (header = ReadByte()) != 0;)
        {
            id = header >> 4 == 0 ? (int)ReadSigned() : id + (header >> 4);
            var type = (ThriftType)(header & 15);
            result[id] = type is ThriftType.True or ThriftType.False
                ? type == ThriftType.True
                : ReadValue(type, depth + 1);
        }

        return result;
    }

    private object ReadValue(ThriftType type, int depth) => type switch
    {
        _ when depth > MaxDepth => throw new InvalidDataException("Its metadata is nested too deeply."),
        ThriftType.True or ThriftType.False => ReadByte() == (int)ThriftType.True,
        ThriftType.Byte => (sbyte)ReadByte(),
        ThriftType.Int16 or ThriftType.Int32 or ThriftType.Int64 => ReadSigned(),
        ThriftType.Double => Take(8),
        ThriftType.Uuid => Take(16),
        ThriftType.Binary => Take(ReadVarint()),
        ThriftType.List or ThriftType.Set => ReadList(depth),
        ThriftType.Map => ReadMap(depth),
        ThriftType.Struct => ReadStruct(depth),
        _ => throw new InvalidDataException("Its metadata is damaged."),
    };

    private object[] ReadList(int depth)
    {
        var header = ReadByte();
        var items = new object[Bounded(header >> 4 == 15 ? ReadVarint() : (ulong)header >> 4)];
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = ReadValue((ThriftType)(header & 15), depth + 1);
        }

        return items;
    }

    private object[] ReadMap(int depth)
    {
        var count = Bounded(ReadVarint());
        var types = count == 0 ? 0 : ReadByte();
        for (var i = 0; i < count; i++)
        {
            ReadValue((ThriftType)(types >> 4), depth + 1);
            ReadValue((ThriftType)(types & 15), depth + 1);
        }

        return [];
    }

    // Past the end everything reads as zero, which closes all that is open.
    private int Bounded(ulong count)
    {
        if (count <= (ulong)_rest.Length)
        {
            return (int)count;
        }

        _ranOut = true;
        _rest = [];
        return 0;
    }

    private byte[] Take(ulong count)
    {
        var length = Bounded(count);
        var bytes = _rest[..length].ToArray();
        _rest = _rest[length..];
        return bytes;
    }

    private int ReadByte()
    {
        if (Bounded(1) == 0)
        {
            return 0;
        }

        var value = _rest[0];
        _rest = _rest[1..];
        return value;
    }

    private ulong ReadVarint()
    {
        ulong value = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7)
        {
            next = ReadByte();
            value |= (ulong)(next & 0x7F) << shift;
        }

        return value;
    }

    private long ReadSigned()
    {
        var zigzag = ReadVarint();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }
}
