using Frames.Columnar.Csv;
using Frames.Columnar.Json;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>A range of a JSON file.</summary>
/// <param name="File">The file.</param>
/// <param name="Lines">How its lines end, or null if values may span lines, so that it is read as a whole.</param>
/// <param name="Start">Where the range starts, which need not be at a line.</param>
/// <param name="Limit">The offset from which lines belong to the next range.</param>
/// <param name="Forms">What is allowed besides JSON. With comments, trailing commas are too.</param>
internal sealed record JsonRange(TextFile File, RecordSyntax? Lines, long Start, long Limit, JsonForms Forms)
{
    public JsonRecords Open() => Lines is null ? new JsonDocumentRecords(this) : new JsonLineRecords(this, Lines);
}

/// <summary>
/// The records of a range. Each value at the top is one, except that an array there is one for each element. They come
/// in blocks, and the text of a block stays in place until the next is loaded.
/// </summary>
internal abstract class JsonRecords : IDisposable
{
    private const int MaxDepth = 64;

    private readonly Arena _tokens = new();

    protected JsonRecords(JsonForms forms) => Parser = new(
        forms.HasFlag(JsonForms.Comments) ? forms | JsonForms.TrailingCommas : forms, MaxDepth, _tokens);

    /// <summary>The current record, which is missing if there is a problem.</summary>
    public JsonValue Value { get; protected set; }

    /// <summary>Why the current record is not JSON.</summary>
    public string? Problem { get; protected set; }

    /// <summary>Where the current record, or its problem, is in the file.</summary>
    public abstract long Offset { get; }

    public abstract ReadOnlySpan<byte> Text { get; }

    protected JsonParser Parser { get; }

    /// <summary>Whether the first line of a file is a whole object, and the only value there.</summary>
    public static bool StartsWithLine(TextFile file, JsonForms forms)
    {
        using var arena = new Arena();
        var parser = new JsonParser(forms & ~JsonForms.Comments, MaxDepth, arena);
        var line = file.Sample().AsSpan().TrimStart(" \t\r\n"u8);
        return parser.ParseWhole(parser.Padded(line[..Math.Max(0, line.IndexOfAny("\r\n"u8))])).Kind == JsonKind.Object;
    }

    /// <summary>Loads the next block, once all records of this one have been read. False at the end.</summary>
    public abstract bool NextBlock();

    /// <summary>Moves to the block's next record, if it has one.</summary>
    public abstract bool Next();

    public virtual void Dispose() => _tokens.Dispose();
}
