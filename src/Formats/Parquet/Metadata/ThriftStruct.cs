using System.Text;
using Frames.Core.Serialization;

namespace Frames.Formats.Parquet.Metadata;

/// <summary>
/// A Thrift struct, as its fields by number. A value is a <see cref="bool"/>, <see cref="sbyte"/>, <see cref="int"/>,
/// <see cref="long"/>, <c>byte[]</c>, another struct, or an <c>object[]</c> of those. <see cref="FileField"/> and its
/// kin name the numbers. A field of the wrong type reads as absent.
/// </summary>
internal sealed class ThriftStruct
{
    /// <summary>Parquet uses no field above this. Higher ones are extensions, and are dropped.</summary>
    private const int MaxField = 31;

    private object?[] _fields = new object?[9];

    public object? this[int id]
    {
        get => id < _fields.Length ? _fields[id] : null;
        set
        {
            if (id is >= 0 and <= MaxField)
            {
                Array.Resize(ref _fields, Math.Max(_fields.Length, id < _fields.Length ? 0 : id + 8));
                _fields[id] = value is string text ? Encoding.UTF8.GetBytes(text) : value;
            }
        }
    }

    /// <summary>The number of the one field that a union has, or 0.</summary>
    public int Variant => Math.Max(0, Array.FindIndex(_fields, value => value is not null));

    public long? Long(int id) =>
        this[id] switch { long wide => wide, int narrow => narrow, sbyte tiny => tiny, _ => null };

    public int? Int(int id) => Long(id) is >= int.MinValue and <= int.MaxValue and var value ? (int)value : null;

    /// <summary>A count, size or offset that the struct must have.</summary>
    public long Size(int id, string name) =>
        Long(id) is >= 0 and var size ? size : throw new InvalidDataException($"Its metadata has no valid {name}.");

    public int Count(int id, string name) =>
        Int(id) is >= 0 and var count ? count : throw new InvalidDataException($"Its metadata has no valid {name}.");

    public bool? Flag(int id) => this[id] as bool?;

    public byte[]? Bytes(int id) => this[id] as byte[];

    public string? Text(int id) => Bytes(id) is { } bytes ? Encoding.UTF8.GetString(bytes) : null;

    public ThriftStruct? Struct(int id) => this[id] as ThriftStruct;

    public T[] List<T>(int id) =>
        this[id] is object[] items && Array.TrueForAll(items, item => item is T)
            ? Array.ConvertAll(items, item => (T)item)
            : [];

    /// <summary>Writes the struct in the compact protocol.</summary>
    public void WriteTo(ByteWriter writer)
    {
        for (int id = 1, last = 0; id < _fields.Length; id++)
        {
            if (_fields[id] is not { } value)
            {
                continue;
            }

            var isNear = id - last <= 15;
            writer.Write((byte)((isNear ? (id - last) << 4 : 0) | (int)TypeOf(value)));
            if (!isNear)
            {
                WriteValue(writer, id);
            }

            if (value is not bool)
            {
                WriteValue(writer, value);
            }

            last = id;
        }

        writer.Write((byte)ThriftType.Stop);
    }

    private static ThriftType TypeOf(object value) => value switch
    {
        bool flag => flag ? ThriftType.True : ThriftType.False,
        byte[] or string => ThriftType.Binary,
        sbyte => ThriftType.Byte,
        int => ThriftType.Int32,
        long => ThriftType.Int64,
        object[] => ThriftType.List,
        _ => ThriftType.Struct,
    };

    private static void WriteValue(ByteWriter writer, object value)
    {
        switch (value)
        {
            case bool:
                writer.Write((byte)TypeOf(value));
                break;
            case sbyte tiny:
                writer.Write(tiny);
                break;
            case int narrow:
                WriteValue(writer, (long)narrow);
                break;
            case long wide:
                writer.WriteVarint((ulong)((wide << 1) ^ (wide >> 63)));
                break;
            case string text:
                WriteValue(writer, Encoding.UTF8.GetBytes(text));
                break;
            case byte[] bytes:
                writer.WriteVarint((ulong)bytes.Length);
                writer.WriteBytes(bytes);
                break;
            case object[] items:
                var type = items switch
                {
                    [] => ThriftType.Struct,
                    [bool, ..] => ThriftType.True,
                    _ => TypeOf(items[0])
                };
                writer.Write((byte)((Math.Min(items.Length, 15) << 4) | (int)type));
                if (items.Length >= 15)
                {
                    writer.WriteVarint((ulong)items.Length);
                }

                Array.ForEach(items, item => WriteValue(writer, item));
                break;
            default:
                ((ThriftStruct)value).WriteTo(writer);
                break;
        }
    }
}

/// <summary>The type codes of Thrift's compact protocol.</summary>
internal enum ThriftType
{
    Stop,
    True,
    False,
    Byte,
    Int16,
    Int32,
    Int64,
    Double,
    Binary,
    List,
    Set,
    Map,
    Struct,
    Uuid,
}
