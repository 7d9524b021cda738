namespace Frames.Columnar.Csv;

/// <summary>How text is cut into records and fields. With no separator and no quote, each line is one field.</summary>
/// <param name="Separator">The bytes between fields, or none.</param>
/// <param name="Quote">The byte around a field that may hold separators and line ends.</param>
/// <param name="Escape">A byte that, inside quotes, makes a quote or itself literal.</param>
/// <param name="Comment">A byte that starts a line to be skipped.</param>
/// <param name="LineEnd">
/// The bytes that end records, in place of LF, CR and CR LF. With none, all is one record.
/// </param>
internal sealed record RecordSyntax(
    byte[] Separator, byte? Quote, byte? Escape = null, byte? Comment = null, byte[]? LineEnd = null)
{
    public static RecordSyntax Lines { get; } = new([], null);

    /// <summary>
    /// Whether quotes may hold line ends. If null they may, unless the field then closes badly, which shows that its
    /// opening quote was a stray one.
    /// </summary>
    public bool? QuotesSpanLines { get; init; }

    /// <summary>Whether two quotes inside quotes stand for one.</summary>
    public bool DoublesQuotes { get; init; } = true;

    /// <summary>The bytes that may come before a field's opening quote.</summary>
    public byte[] Padding { get; init; } = [(byte)' '];
}
