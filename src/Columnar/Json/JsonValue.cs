using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Json;

internal enum JsonKind : byte
{
    /// <summary>No value at all, as of a key that an object lacks.</summary>
    Missing,
    Null,
    False,
    True,
    String,
    Integer,

    /// <summary>A number with a point, and no exponent.</summary>
    Fraction,

    /// <summary>A number with an exponent.</summary>
    Scientific,

    /// <summary>A bare NaN or infinity.</summary>
    NonFinite,
    Array,
    Object,
}

/// <summary>
/// Where a value or a key lies in its text. An array's token is followed by those of its elements, and an object's by
/// those of each key and its value. Nothing in it is an address, so tokens can be copied along with their text.
/// </summary>
internal struct JsonToken
{
    /// <summary>The offset of the first byte. Of a string, that is the one after the quote.</summary>
    public int Start;

    public int Length;

    /// <summary>How many tokens the value has, so that skipping it is one step.</summary>
    public int Size;

    public JsonKind Kind;

    /// <summary>Whether a string is more than its bytes in double quotes, or a number has leading zeros.</summary>
    public bool IsIrregular;
}

/// <summary>
/// A value that a <see cref="JsonParser"/> has read. It is a view of the parser's tokens and of the text, which lies in
/// padded native memory. The default is the missing value.
/// </summary>
internal readonly unsafe struct JsonValue(JsonToken* token, byte* text)
{
    public JsonKind Kind => token == null ? JsonKind.Missing : token->Kind;

    public bool IsNullOrMissing => Kind <= JsonKind.Null;

    public bool IsNumber => Kind is >= JsonKind.Integer and <= JsonKind.Scientific;

    /// <inheritdoc cref="JsonToken.IsIrregular"/>
    public bool IsIrregular => token->IsIrregular;

    public byte* Start => text + token->Start;

    public int Length => token->Length;

    /// <summary>The value as it is written, but a string without its quotes.</summary>
    public ReadOnlySpan<byte> Content => new(Start, Length);

    /// <summary>The value as it is written.</summary>
    public ReadOnlySpan<byte> Written => Kind == JsonKind.String ? new(Start - 1, Length + 2) : Content;

    /// <summary>
    /// Whether the value is written with no space, and with nothing that a writer would spell otherwise.
    /// </summary>
    public bool IsCompact
    {
        [MethodImpl(Hot.Loop)]
        get
        {
            // One byte comes before each part: a bracket, a comma or a colon.
            var length = token->Size - 1;
            for (var part = token; part < token + token->Size; part++)
            {
                if (part->IsIrregular || part->Kind is JsonKind.Scientific or JsonKind.NonFinite
                    || (part->Kind == JsonKind.Fraction && !IsAsPrinted(new(text + part->Start, part->Length))))
                {
                    return false;
                }

                length += part->Kind >= JsonKind.Array ? (part->Size == 1 ? 2 : 1)
                    : part->Length + (part->Kind == JsonKind.String ? 2 : 0);
            }

            return length == Written.Length;
        }
    }

    /// <summary>An array's elements.</summary>
    public Cursor Elements => new(token, text, keyTokens: 0);

    /// <summary>An object's values, each of which knows its <see cref="Key"/>.</summary>
    public Cursor Members => new(token, text, keyTokens: 1);

    /// <summary>The key of one of an object's <see cref="Members"/>.</summary>
    public JsonValue Key => new(token - 1, text);

    /// <summary>The value that <see cref="Pack"/> has stored.</summary>
    public static JsonValue Unpack(in StringView packed)
    {
        var tokens = (JsonToken*)packed.Tail;
        return new(tokens, (byte*)(tokens + tokens->Size));
    }

    /// <summary>A root value's tokens and text as one binary value, which is never short enough to be inline.</summary>
    public StringView Pack(Arena arena)
    {
        var tokens = new ReadOnlySpan<byte>(token, checked(token->Size * sizeof(JsonToken)));
        var source = new ReadOnlySpan<byte>(text, token->Start + Length + (Kind == JsonKind.String ? 1 : 0));
        var packed = arena.AllocateBytes(checked(tokens.Length + source.Length));
        tokens.CopyTo(packed);
        source.CopyTo(packed[tokens.Length..]);
        return StringView.Over(packed);
    }

    /// <summary>A string's value, which is in the scratch buffer if it had escapes.</summary>
    [MethodImpl(Hot.Inline)]
    public ReadOnlySpan<byte> Unescaped(Utf8Builder scratch) =>
        IsIrregular ? scratch.Clear().AppendUnescaped(Content).Written : Content;

    /// <summary>Whether a key, or a string, has this value.</summary>
    [MethodImpl(Hot.Inline)]
    public bool Is(ReadOnlySpan<byte> name, Utf8Builder scratch) =>
        (IsIrregular || (Length == name.Length && (Length == 0 || *Start == name[0])))
        && Unescaped(scratch).SequenceEqual(name);

    /// <summary>An object's last value under a key, or the missing value.</summary>
    [MethodImpl(Hot.Loop)]
    public JsonValue Member(ReadOnlySpan<byte> name, Utf8Builder scratch)
    {
        JsonValue found = default;
        foreach (var member in Members)
        {
            found = member.Key.Is(name, scratch) ? member : found;
        }

        return found;
    }

    [MethodImpl(Hot.Inline)]
    public bool TryGetInt64(out long value)
    {
        value = 0;
        return Kind == JsonKind.Integer && (PlainValues.TryInteger(Start, Length, out value)
            || NumberText.TryParseInteger(Content, allowFraction: false, out value));
    }

    /// <summary>A number, or a bare NaN or infinity.</summary>
    [MethodImpl(Hot.Inline)]
    public double GetDouble() =>
        PlainValues.TryDouble(Start, Length, (byte)'.', out var value) || NumberText.TryParseFloat(Content, out value)
            ? value
            : double.NaN;

    /// <summary>A string's value, or the text of any other.</summary>
    public override string ToString() =>
        Kind == JsonKind.Missing ? "" : Utf8Text.Decode(Kind == JsonKind.String ? Unescaped(new()) : Content);

    /// <summary>
    /// Whether a fraction is sure to be what its double prints as: it has too few digits to be rounded, no idle zero,
    /// and a size that needs no exponent.
    /// </summary>
    private static bool IsAsPrinted(ReadOnlySpan<byte> fraction)
    {
        var digits = fraction[(fraction[0] == '-' ? 1 : 0)..];
        return digits.Length <= PlainValues.MaxDigits + 1 && (digits[^1] != '0' || digits[^2] == '.')
            && digits.IndexOf((byte)'.') <= 7 && !digits.StartsWith("0.000"u8);
    }

    /// <summary>Steps through the values in an array or object.</summary>
    public struct Cursor(JsonToken* parent, byte* text, int keyTokens)
    {
        private readonly JsonToken* _end = parent + parent->Size;
        private JsonToken* _next = parent + 1;
        private JsonToken* _current;

        public readonly JsonValue Current => new(_current, text);

        public readonly Cursor GetEnumerator() => this;

        [MethodImpl(Hot.Inline)]
        public bool MoveNext()
        {
            if (_next == _end)
            {
                return false;
            }

            _current = _next + keyTokens;
            _next = _current + _current->Size;
            return true;
        }

        [MethodImpl(Hot.Inline)]
        public readonly int Count()
        {
            var count = 0;
            for (var rest = this; rest.MoveNext();)
            {
                count++;
            }

            return count;
        }

        public readonly List<JsonValue> ToList()
        {
            List<JsonValue> values = [];
            foreach (var value in this)
            {
                values.Add(value);
            }

            return values;
        }
    }
}
