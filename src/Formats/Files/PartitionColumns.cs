using System.Text;
using System.Text.Unicode;
using Frames.Columnar.Values;
using Frames.Core.Files;
using Frames.Formats.Text;

namespace Frames.Formats.Files;

/// <summary>The columns that folders named <c>key=value</c> give to the files in them, as in Hive.</summary>
internal sealed class PartitionColumns(Seq<StructField> fields, object?[][] values)
{
    public const string NullValue = "__HIVE_DEFAULT_PARTITION__";

    /// <summary>An instant names the same folder whatever the session's time zone.</summary>
    private static readonly ValueStyle FolderStyle = ValueStyle.Plain(new FramesConf().Set(SessionZone.Id.Key, "UTC"));

    public Seq<StructField> Fields => fields;

    public static PartitionColumns Discover(List<ListedFile> files, StructType? schema, FormatOptions options)
    {
        var ignores = options.Flag("recursiveFileLookup") ?? false;
        var pairs = files.ConvertAll(file => ignores ? [] : FoldersOf(file, options)
            .Select(folder => folder.Split('=', 2)).Where(pair => pair is [[_, ..], _]).ToArray());
        var names = pairs is [var first, ..] ? Array.ConvertAll(first, pair => Uri.UnescapeDataString(pair[0])) : [];
        var odd = pairs.FindIndex(some => !some.Select(pair => Uri.UnescapeDataString(pair[0]))
            .SequenceEqual(names, StringComparer.OrdinalIgnoreCase));
        if (odd >= 0)
        {
            throw new FramesException(
                "CONFLICTING_PARTITION_COLUMN_NAMES",
                $"{files[0].File.Path} and {files[odd].File.Path} do not have the same key=value folders.");
        }

        using var arena = new Arena();
        var columns = names.Select((name, i) =>
            Parse(name, pairs.ConvertAll(some => some[i][1]), schema, options, arena)).ToArray();
        return new PartitionColumns(
            [.. columns.Select(column => column.Field)],
            [.. files.Select((_, file) => Array.ConvertAll(columns, column => column.Values.GetValue(file)))]);
    }

    /// <summary>The folder for a value. Whatever a file system or a reader could misread is written as %XX.</summary>
    public static string FolderFor(string name, ColumnVector column, int row)
    {
        var key = Escape(Utf8Text.Encode(name));
        if (column.IsNull(row))
        {
            return $"{key}={NullValue}";
        }

        var value = Escape(new Utf8Builder().AppendValue(column, row, FolderStyle).Written);
        return value is NullValue or "NULL" ? $"{key}=%{(int)value[0]:X2}{value[1..]}" : $"{key}={value}";
    }

    public bool Has(string name) => fields.Any(field => field.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public object?[] ValuesOf(int file) => values[file];

    public int DistinctCount(int column) => values.Select(row => row[column]).Distinct().Count();

    public StructType? RemoveFrom(StructType? schema) =>
        schema is null ? null : new StructType(schema.Fields.Where(field => !Has(field.Name)));

    private static IEnumerable<string> FoldersOf(ListedFile file, FormatOptions options) =>
        options.Text("basePath") is { } given && file.File.Store.Normalize(given) is var root
            && file.File.Path.StartsWith(root, StringComparison.Ordinal)
                ? file.File.Path[root.Length..].Split('/', Path.DirectorySeparatorChar).SkipLast(1)
                : file.Folders;

    private static (StructField Field, ColumnVector Values) Parse(
        string name, List<string> folders, StructType? schema, FormatOptions options, Arena arena)
    {
        var style = ValueStyle.Plain(options.Conf);
        var texts = folders.ConvertAll(folder => folder == NullValue ? null : Unescape(folder));
        var field = schema?.Fields.FirstOrDefault(field => field.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? new StructField(name, Infer([.. texts.OfType<byte[]>()], style, arena));
        var column = new VectorBuilder(field.DataType, arena);
        foreach (var text in texts)
        {
            if (text is null)
            {
                column.AppendNull();
            }
            else if (!column.TryAppend(text, style))
            {
                throw new FramesException(
                    "INVALID_PARTITION_VALUE",
                    $"A folder gives {name} the value {BadRecords.Show(text)}, which is no {field.DataType}.");
            }
        }

        return (field, column.Build());
    }

    // A type is taken only if it would write each value as it is, so that 007 and 1.10 stay text.
    private static DataType Infer(byte[][] texts, ValueStyle style, Arena arena)
    {
        DataType[] candidates =
        [
            DataTypes.Integer, DataTypes.Long, DataTypes.Double, DataTypes.Date, DataTypes.Boolean, DataTypes.Timestamp
        ];
        return Array.Find(candidates, type => texts.Length > 0 && texts.All(text => Keeps(type, text)))
            ?? DataTypes.String;

        bool Keeps(DataType type, byte[] text) =>
            new VectorBuilder(type, arena) is var value && value.TryAppend(text, style)
                && (type is TimestampType
                    ? DateSpelling.Parse(text) is { TimeOfDay: not null }
                    : new Utf8Builder().AppendValue(value.Build(), 0, style).Written.SequenceEqual(text));
    }

    private static string Escape(ReadOnlySpan<byte> text)
    {
        var escaped = new Utf8Builder();
        var isUtf8 = Utf8.IsValid(text);
        for (var i = 0; i < text.Length; i++)
        {
            // Windows drops a dot or a space at the end of a name.
            var isSafe = text[i] is >= (byte)' ' and not 0x7F && (text[i] < 0x80 || isUtf8)
                && !"\"#%'*/:=?\\{}[]^<>|"u8.Contains(text[i])
                && !(i == text.Length - 1 && text[i] is (byte)'.' or (byte)' ');
            _ = isSafe
                ? escaped.Append(text.Slice(i, 1))
                : escaped.Append('%').Append(Convert.ToHexString(text.Slice(i, 1)));
        }

        return escaped.ToString();
    }

    private static byte[] Unescape(string folder)
    {
        var text = Encoding.UTF8.GetBytes(folder);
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
