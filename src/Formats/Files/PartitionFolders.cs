using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Text.Unicode;
using Frames.Columnar.Text;
using Frames.Columnar.Time;
using Frames.Formats.Text;

namespace Frames.Formats.Files;

/// <summary>
/// Turns a partition's value into the name of its folder, <c>key=value</c>, and back. Names are written as Spark
/// writes them, except where that name would be read as another value. A value may have several names, since those of
/// Frames' first spelling are read too, so partitions are compared by value and never by name.
/// </summary>
internal sealed class PartitionFolders
{
    public const string NullValue = "__HIVE_DEFAULT_PARTITION__";

    private static readonly SearchValues<byte> Reserved =
        SearchValues.Create(OperatingSystem.IsWindows() ? "\"#%'*/:=?\\{[]^\x7F <>|"u8 : "\"#%'*/:=?\\{[]^\x7F"u8);

    private readonly FramesConf _conf;
    private readonly ValueStyle _style;

    /// <param name="conf">The session's settings.</param>
    /// <param name="timeZone">The table's option of that name, which wins over the session's zone.</param>
    public PartitionFolders(FramesConf conf, string? timeZone = null)
    {
        _conf = conf;
        _style = ValueStyle.Plain(timeZone is null ? conf : conf.Clone().Set(SessionZone.Id.Key, timeZone));
    }

    /// <summary>The column that a folder's name gives a value to, or null if it is no partition's.</summary>
    public static string? KeyOf(string folder) =>
        folder.IndexOf('=') is > 0 and var sign ? Utf8Text.Decode(Unescape(folder[..sign])) : null;

    /// <summary>The text of the value in a partition's name, or null if the value is null.</summary>
    public static byte[]? TextOf(string folder) => Spelling(folder) is not NullValue and var value
        ? Unescape(value)
        : null;

    public string NameOf(string key, ColumnVector column, int row) =>
        $"{Escape(Utf8Text.Encode(key))}={(column.IsNull(row) ? NullValue : Spell(key, column, row))}";

    /// <summary>The value in a partition's name, boxed as <see cref="BoxedValues"/> has it.</summary>
    public object? ValueOf(string folder, DataType type) => TryGetValue(folder, type, out var value)
        ? value
        : throw new FramesException(
            "INVALID_PARTITION_VALUE",
            $"A folder gives {KeyOf(folder)} the value {BadRecords.Show(TextOf(folder))}, which is no {type}.");

    public bool TryGetValue(string folder, DataType type, out object? value)
    {
        value = null;
        if (TextOf(folder) is not { } text)
        {
            return true;
        }

        using var arena = new Arena();
        var column = new VectorBuilder(type, arena);
        if (type is BinaryType && !IsBase64(Spelling(folder)))
        {
            column.AppendBytes(text);
        }
        else if (!column.TryAppend(text, _style))
        {
            return false;
        }

        value = column.Build().GetValue(0);
        return true;
    }

    private static string Spelling(string folder) => folder[(folder.IndexOf('=') + 1)..];

    /// <summary>Whether this is how the first spelling named some binary value.</summary>
    private static bool IsBase64(string spelling) => spelling is "%4EULL"
        || (!spelling.Any(char.IsWhiteSpace) && Base64.IsValid(spelling.Replace("%2F", "/").Replace("%3D", "=")));

    private string Spell(string key, ColumnVector column, int row)
    {
        var text = Cast(column, row).Written;
        if (text.IsEmpty)
        {
            _conf.Warnings.Once(
                $"Empty values of the partition column {key} are stored as null, as in Spark: no folder names them.");
            return NullValue;
        }

        // Escapes that are not needed keep a value from being taken for null, or for Base64.
        var spelling = Escape(text);
        return spelling is NullValue ? $"%5F{spelling[1..]}"
            : column.Type is BinaryType && IsBase64(spelling)
                ? string.Concat(text.ToArray().Select(code => "%" + Convert.ToHexStringLower([code])))
                : spelling;
    }

    private Utf8Builder Cast(ColumnVector column, int row) => column.Type switch
    {
        BinaryType => new Utf8Builder().Append(column.Get<StringView>(row).Span),
        TimestampType => Clock(column.Get<long>(row), _style.Zone),
        TimestampNtzType => Clock(column.Get<long>(row), Zone.Utc),
        _ => new Utf8Builder().AppendValue(column, row, _style),
    };

    // When clocks go back, an hour comes twice. Only its offset tells the second from the first.
    private static Utf8Builder Clock(long instant, Zone zone)
    {
        var text = new Utf8Builder().AppendTimestamp(instant, zone);
        var (days, time) = zone.Split(instant);
        return zone.TryToInstant(days, time, out var read) && read == instant
            ? text
            : Zone.AppendOffset(text, zone.OffsetAt(instant), colons: true);
    }

    private static string Escape(ReadOnlySpan<byte> text)
    {
        var escaped = new Utf8Builder();
        var isUtf8 = Utf8.IsValid(text);
        for (var i = 0; i < text.Length; i++)
        {
            // Windows drops a dot at the end of a name.
            var isSafe = text[i] >= ' ' && (text[i] < 0x80 || isUtf8) && !Reserved.Contains(text[i])
                && !(OperatingSystem.IsWindows() && text[i..] is [(byte)'.']);
            _ = isSafe
                ? escaped.Append(text.Slice(i, 1))
                : escaped.Append('%').Append(Convert.ToHexString(text.Slice(i, 1)));
        }

        return escaped.ToString();
    }

    private static byte[] Unescape(string spelling)
    {
        var text = Encoding.UTF8.GetBytes(spelling);
        var length = 0;
        for (var i = 0; i < text.Length; i++)
        {
            var isEscape = text[i] == '%' && i + 2 < text.Length && char.IsAsciiHexDigit((char)text[i + 1])
                && char.IsAsciiHexDigit((char)text[i + 2]);
            text[length++] = isEscape ? Convert.FromHexString(text.AsSpan(i + 1, 2))[0] : text[i];
            i += isEscape ? 2 : 0;
        }

        return text[..length];
    }
}
