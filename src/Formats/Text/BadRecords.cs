using System.Text;

namespace Frames.Formats.Text;

/// <summary>The options <c>mode</c> and <c>columnNameOfCorruptRecord</c>.</summary>
internal sealed class BadRecords(FormatOptions options)
{
    public const string Advice = "Set the option mode to PERMISSIVE or DROPMALFORMED to read past such records.";

    public ParseMode Mode { get; } = RecordOptions.ModeOf(options) ?? ParseMode.FailFast;

    public string ColumnName { get; } = RecordOptions.CorruptColumnOf(options);

    /// <summary>The ordinal of the column that is given the text of each bad record, or -1.</summary>
    public int ColumnIn(StructType schema) => schema.Fields.ToList().FindIndex(field =>
        field.Name == ColumnName && field.DataType is StringType && Mode != ParseMode.FailFast);

    /// <summary>A value for an error message, which is cut if it is long.</summary>
    public static string Show(ReadOnlySpan<byte> value) =>
        value.Length <= 60 ? $"'{Encoding.UTF8.GetString(value)}'" : $"'{Encoding.UTF8.GetString(value[..60])}...'";
}
