using System.Runtime.CompilerServices;
using Frames.Columnar.Csv;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Columnar.Sources;
using Frames.Formats.Files;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>
/// JSON files as one table. Without a schema it passes over all of them first, so that no key is missed.
/// </summary>
internal sealed class JsonReader : FileReader
{
    /// <summary>The column of records that are not objects.</summary>
    public const string ValueColumn = "value";

    private const int TypicalRecordBytes = 200;

    private readonly JsonRange[][] _ranges;
    private readonly BadRecords _bad;
    private readonly long _rows;
    private ValueStyle _style;

    public JsonReader(ReadRequest request, TextFile[] files)
    {
        _bad = new BadRecords(request.Options);

        // Spark infers no dates from JSON, only timestamps.
        _style = new ValueStyle(request.Options, request.Detects)
        {
            PrefersDate = request.Detects || request.Options.Get(RecordOptions.DateFormat) is not null,
        };
        _ranges = Array.ConvertAll(files, file => ReadErrors.Guard(file.File, () => Cut(file, request)));
        Details = request.Detects && files is [var first, ..]
            ? $"{first.Details}, {(_ranges[0][0].Lines is null ? "document" : "lines")}"
            : "";
        (Schema, _rows) = request.Schema is null
            ? Infer(request)
            : (request.Schema, files.Sum(file => 1 + (file.File.Length / TypicalRecordBytes)));
    }

    public override StructType Schema { get; }

    public override string Details { get; }

    public override long EstimateRows() => _rows;

    public override IEnumerable<FilePiece> Pieces(int file, SourceFilter filter) =>
        _ranges[file].Select(range => new JsonPiece(range, Schema, _style, _bad));

    private JsonRange[] Cut(TextFile file, ReadRequest request)
    {
        // Reading past bad records needs lines, and the first may be one of the bad ones.
        var lines = RecordSyntax.Lines with { LineEnd = TextFormat.CustomLineEnd(request.Options) };
        var forms = JsonOptions.FormsOf(request.Options, request.Detects ? JsonForms.Comments : JsonForms.None);
        var hasLines = !request.Options.Get(RecordOptions.MultiLine)
            ?? (JsonRecords.StartsWithLine(file, forms) || lines.LineEnd is [not ((byte)'\r' or (byte)'\n'), ..]
                || (_bad.Mode != ParseMode.FailFast && !request.Detects));
        return hasLines
            ? [.. TextChunks.Ranges(file, lines, 0, request.Options)
                .Select(range => new JsonRange(file, lines, range.Start, range.Limit, forms))]
            : [new JsonRange(file, null, 0, long.MaxValue, forms)];
    }

    private (StructType, long) Infer(ReadRequest request)
    {
        var typing = new JsonTyping(request, _style);
        var ranges = _ranges.SelectMany((some, file) => some.Select(range => (File: file, Range: range))).ToArray();
        var surveys = request.Context.RunJob(
            request.Context.Generate<JsonRange>(ranges.Length, (i, _) => [ranges[i].Range], "Survey"),
            (task, one) => ReadErrors.Guard(one.First().File.File, () =>
                Survey(one.First(), new JsonShape(typing), task)));
        var shape = new JsonShape(typing);
        foreach (var (survey, (file, range)) in surveys.Zip(ranges))
        {
            ReadErrors.Guard(
                range.File.File,
                () => shape.Merge(survey.Error is null
                    ? survey.Shape
                    : throw new MalformedFileException(file, survey.Error)));
        }

        // One style serves the whole table, so its dates must agree on an order, or else stay text.
        var order = shape.DateOrders() is (Readings.DayFirst or Readings.MonthFirst) and var only
            ? only
            : Readings.Text;
        _style = order == Readings.Text ? _style : _style with { DayFirst = order == Readings.DayFirst };
        var schema = shape.ToStruct(order);
        return schema.Fields.Count > 0
            ? (schema, surveys.Sum(survey => survey.Rows))
            : throw new FramesException(
                "UNABLE_TO_INFER_SCHEMA", $"{request.Files[0].Path} has no JSON keys, so it has no columns.");
    }

    private (JsonShape Shape, long Rows, MalformedTextException? Error) Survey(
        JsonRange range, JsonShape shape, TaskContext task)
    {
        long rows = 0;
        try
        {
            using var records = range.Open();
            while (records.NextBlock())
            {
                task.CancellationToken.ThrowIfCancellationRequested();
                rows += SurveyBlock(records, shape, range.File);
            }

            return (shape, rows, null);
        }
        catch (MalformedTextException error)
        {
            return (shape, rows, error);
        }
    }

    [MethodImpl(Hot.Loop)]
    private int SurveyBlock(JsonRecords records, JsonShape shape, TextFile file)
    {
        var rows = 0;
        for (; records.Next(); rows++)
        {
            if (records.Problem is not { } problem)
            {
                (records.Value.Kind is JsonKind.Object or JsonKind.Null ? shape : shape.Field(ValueColumn))
                    .Add(records.Value);
            }
            else if (_bad.Mode == ParseMode.FailFast || (problem == Encodings.NotUtf8 && file.IsGuess))
            {
                throw new MalformedTextException(records.Offset, problem);
            }
            else if (_bad.Mode == ParseMode.Permissive)
            {
                shape.Field(_bad.ColumnName).AddText();
            }
        }

        return rows;
    }
}
