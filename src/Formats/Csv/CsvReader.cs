using Frames.Columnar.Sources;
using Frames.Formats.Files;
using Frames.Formats.Text;

namespace Frames.Formats.Csv;

/// <summary>
/// CSV files as one table. Opening it passes over all their text once, so that a type fits every value and not just a
/// sample, and so that tasks start at records. Under a named format, columns match by position, as in Spark. Under
/// detection they match by their headers.
/// </summary>
internal sealed class CsvReader : FileReader
{
    private const int MaxColumns = 20_480;

    private readonly CsvFile[] _files;
    private readonly CsvLayout[] _layouts;
    private readonly List<TextChunk<CsvSurvey>>[] _chunks;

    public CsvReader(ReadRequest request, TextFile[] texts)
    {
        var bad = new BadRecords(request.Options);
        var style = new ValueStyle(request.Options, request.Detects);
        _files = [.. texts.Select((text, index) => Sniff(text, index, request))];
        var byName = request is { Detects: true, Schema: null }
            && _files.All(file => file.Header is not null || file.Width == 0);
        List<string> names = request.Schema?.Fields.Select(field => field.Name).ToList()
            ?? [.. _files.Where(file => file.Width > 0)
                .Take(byName ? int.MaxValue : 1)
                .SelectMany(NamesOf)
                .Distinct(StringComparer.OrdinalIgnoreCase)];
        if (names.Count == 0 && request.Schema is null)
        {
            throw new FramesException(
                "UNABLE_TO_INFER_SCHEMA", $"{texts[0].File.Path} is empty, so it has no columns.");
        }

        var corrupt = request.Schema is null ? -1 : bad.ColumnIn(request.Schema);
        var rows = Array.ConvertAll(_files, file =>
            new CsvRows(file.Dialect, byName ? file.Width : names.Count - (corrupt < 0 ? 0 : 1), request.Detects));
        var fields = Array.ConvertAll(_files, file => byName
            ? PositionsIn(NamesOf(file), names)
            : [.. names.Select((_, column) =>
                column == corrupt ? -1 : corrupt >= 0 && column > corrupt ? column - 1 : column)]);
        var infers = request.Schema is null && (request.Options.Flag("inferSchema") ?? request.Detects);
        _chunks = TextChunks.Survey(
            request,
            [.. _files.Select(file => (file.Text, file.Dialect.Syntax, file.Start))],
            (file, records) => CsvSurvey.Of(
                records, rows[file], infers ? style : null, bad.Mode == ParseMode.FailFast || texts[file].IsGuess));

        var profiles = names.Select((_, column) =>
            Profile(style, infers ? fields.Select(positions => positions[column]) : [])).ToArray();
        SettleAmbiguities(profiles, names);
        var concluded = Array.ConvertAll(profiles, profile => profile.Conclude());

        // A separator at the end of every line makes a last column with no name and no values.
        var count = names.Count
            - (byName && infers && names.Count > 1 && _files[0].Header is [.., ""] && !profiles[^1].HasValues ? 1 : 0);
        Schema = request.Schema
            ?? new StructType(names.Take(count).Select((name, i) => new StructField(name, concluded[i].Type)));
        var styles = Array.ConvertAll(concluded, column => column.Style);
        _layouts =
        [
            .. _files.Select((file, i) =>
                new CsvLayout(file.Text, rows[i], Schema, fields[i], styles, bad.Mode, corrupt))
        ];
        Details = !request.Detects || _files.Length == 0 ? "" : _files[0].Details
            + (styles.Any(column => column.DecimalMark == ',') ? ", decimal comma" : "")
            + (styles.Any(column => column.DayFirst == true) ? ", dates day first" : "")
            + (styles.Any(column => column.DayFirst == false) ? ", dates month first" : "");
    }

    public override StructType Schema { get; }

    public override string Details { get; }

    public override long EstimateRows() => _chunks.Sum(chunks => chunks.Sum(chunk => chunk.Findings.Rows));

    public override IEnumerable<FilePiece> Pieces(int file, SourceFilter filter) =>
        _chunks[file].Where(chunk => chunk.Findings.Rows > 0)
            .Select(chunk => new CsvPiece(_layouts[file], chunk.Start, chunk.End));

    private static CsvFile Sniff(TextFile text, int index, ReadRequest request)
    {
        try
        {
            var file = ReadErrors.Guard(text.File, new CsvSniffer(text, request).Sniff);
            return file.Width <= (request.Options.Number("maxColumns") ?? MaxColumns)
                ? file
                : throw text.Error(0, $"It has {file.Width} columns. Raise the option maxColumns if that is right.");
        }
        catch (MalformedTextException error)
        {
            throw new MalformedFileException(index, error);
        }
    }

    /// <summary>
    /// As in Spark, a column with no name is called by its position, and repeated names have it appended.
    /// </summary>
    private static string[] NamesOf(CsvFile file)
    {
        var header = file.Header ?? new string[file.Width];
        var counts = header.CountBy(name => name ?? "", StringComparer.OrdinalIgnoreCase)
            .ToDictionary(StringComparer.OrdinalIgnoreCase);
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        return
        [
            .. header.Select((name, i) =>
                Unique(string.IsNullOrEmpty(name) ? $"_c{i}" : counts[name] > 1 ? $"{name}{i}" : name))
        ];

        string Unique(string name) => taken.Add(name) ? name : Unique(name + "_");
    }

    private static int[] PositionsIn(string[] header, List<string> names)
    {
        var positions = header.Index()
            .ToDictionary(entry => entry.Item, entry => entry.Index, StringComparer.OrdinalIgnoreCase);
        return [.. names.Select(name => positions.GetValueOrDefault(name, -1))];
    }

    private ColumnProfile Profile(ValueStyle style, IEnumerable<int> fieldInEachFile)
    {
        var profile = new ColumnProfile(style);
        foreach (var (field, chunks) in fieldInEachFile.Zip(_chunks).Where(entry => entry.First >= 0))
        {
            chunks.ForEach(chunk => profile.Merge(chunk.Findings.Fields[field]));
        }

        return profile;
    }

    /// <summary>
    /// A column that can be read in two ways follows the other columns, or else what the separator suggests.
    /// </summary>
    private void SettleAmbiguities(ColumnProfile[] profiles, List<string> names)
    {
        var shown = profiles.Where(profile => profile is { Sensitive: not null, IsAmbiguous: false })
            .Aggregate(Readings.Text, (all, profile) => all | profile.Possible);
        foreach (var (profile, name) in profiles.Zip(names).Where(column => column.First.IsAmbiguous))
        {
            profile.Prefer(shown);
            var separator = _files[0].Dialect.Syntax.Separator;
            if (separator is [(byte)','] || (separator is not [(byte)';'] && profile.Sensitive!.Contains('.')))
            {
                profile.Prefer(Readings.DecimalPoint);
            }

            if (profile.IsAmbiguous)
            {
                throw new FramesException(
                    "AMBIGUOUS_FILE_FORMAT",
                    $"In {_files[0].Text.File.Path}, every value of the column {name}, such as '{profile.Sensitive}', "
                    + (profile.Possible == Readings.Date
                        ? "is a date both with the day first and with the month first. "
                        + "Set the option dayFirst to true or false, or set dateFormat."
                        : "is a number both with a decimal point and with a decimal comma. "
                        + "Set the option decimal to '.' or ','.")
                    + " To keep the rest detected under a named format, also set detect to true.");
            }
        }
    }
}
