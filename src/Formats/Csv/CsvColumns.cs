using Frames.Formats.Files;
using Frames.Formats.Text;

namespace Frames.Formats.Csv;

/// <summary>
/// A CSV table's columns, and which field of each file they are. Under detection, files match by their headers.
/// Otherwise they match by position, as in Spark.
/// </summary>
internal sealed class CsvColumns
{
    private const int Missing = -1;

    private static readonly StringComparer Caseless = StringComparer.OrdinalIgnoreCase;

    private readonly List<CsvFile> _filled;
    private readonly bool _byName;

    public CsvColumns(CsvFile[] files, ReadRequest request, BadRecords bad)
    {
        _filled = [.. files.Where(file => file.Width > 0)];
        if (request.Schema is { } schema)
        {
            Names = [.. schema.Fields.Select(field => field.Name)];
            Corrupt = bad.ColumnIn(schema);
            return;
        }

        if (_filled.Count == 0)
        {
            throw new FramesException(
                "UNABLE_TO_INFER_SCHEMA", $"{files[0].Text.File.Path} is empty, so it has no columns.");
        }

        _byName = request.Detects && _filled.TrueForAll(file => file.Header is not null);
        Names = [.. _byName ? _filled.SelectMany(NamesOf).Distinct(Caseless) : NamesOf(_filled[0])];
    }

    public List<string> Names { get; }

    /// <summary>The column for the text of bad records, which is no field of any file, or -1.</summary>
    public int Corrupt { get; } = Missing;

    /// <summary>How many fields a row of a file must have.</summary>
    public int WidthOf(CsvFile file) => _byName ? file.Width : Names.Count - (Corrupt == Missing ? 0 : 1);

    /// <summary>For each column, its position in a file's records, or -1.</summary>
    public int[] FieldsIn(CsvFile file)
    {
        if (_byName)
        {
            var positions = NamesOf(file).Index().ToDictionary(entry => entry.Item, entry => entry.Index, Caseless);
            return [.. Names.Select(name => positions.GetValueOrDefault(name, Missing))];
        }

        var fields = Enumerable.Range(0, WidthOf(file)).ToList();
        return Corrupt == Missing ? [.. fields] : [.. fields[..Corrupt], Missing, .. fields[Corrupt..]];
    }

    /// <summary>Throws if a file that is read by position has a header that names other columns.</summary>
    public void RequireMatchingHeaders()
    {
        var names = Names.Where((_, column) => column != Corrupt).ToList();
        if (!_byName && _filled.Find(file => file.Header is { } header && !header.SequenceEqual(names, Caseless)
            && !NamesOf(file).SequenceEqual(names, Caseless)) is { } odd)
        {
            throw ReadErrors.Explain(odd.Text.File, new InvalidDataException(
                $"Its header has {string.Join(", ", odd.Header!)}, but the table has {string.Join(", ", names)}."));
        }
    }

    public StructType ToSchema(ColumnProfile[] profiles, bool wereValuesSeen)
    {
        // A separator at the end of every line makes a last column with no name and no values.
        var endsInSeparator = _byName && wereValuesSeen && _filled[0].Header is [_, .., ""] && !profiles[^1].HasValues;
        return new StructType(Names.Zip(profiles, (name, profile) => new StructField(name, profile.Conclude().Type))
            .SkipLast(endsInSeparator ? 1 : 0));
    }

    /// <summary>
    /// As in Spark, a column with no name is called by its position, and repeated names have it appended.
    /// </summary>
    private static string[] NamesOf(CsvFile file)
    {
        var header = file.Header ?? [.. Enumerable.Repeat("", file.Width)];
        var counts = header.CountBy(name => name, Caseless).ToDictionary(Caseless);
        HashSet<string> taken = new(Caseless);
        return [.. header.Select((name, i) => Unique(name == "" ? $"_c{i}" : counts[name] > 1 ? $"{name}{i}" : name))];

        string Unique(string name) => taken.Add(name) ? name : Unique(name + "_");
    }
}
