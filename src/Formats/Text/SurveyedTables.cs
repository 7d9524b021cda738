using System.IO.Hashing;
using System.Runtime.CompilerServices;
using Frames.Core.Configuration;
using Frames.Core.Files;
using Frames.Formats.Files;

namespace Frames.Formats.Text;

/// <summary>
/// The CSV and JSON tables that a context has opened last. Opening one reads all its text, so a query that names the
/// same unchanged files again, with the same options and settings, takes what was found then.
/// </summary>
internal sealed class SurveyedTables
{
    internal static readonly Setting<int> Capacity = Setting.Integer(
        "spark.sql.files.rememberedTables",
        8,
        "How many CSV and JSON tables keep their inferred schema while their files seem unchanged.");

    /// <summary>A smaller table is read again in no time.</summary>
    private const long SmallestKept = 1 << 20;

    /// <summary>A file's time is coarse, so one that is younger may yet change and keep its time.</summary>
    private static readonly TimeSpan Settled = TimeSpan.FromSeconds(3);

    private static readonly ConditionalWeakTable<FramesContext, SurveyedTables> OfContext = [];

    private readonly List<(Identity Table, FileReader Reader)> _recent = [];

    public static FileReader Open(
        FileFormat format, ReadRequest request, Func<ReadRequest, TextFile[], FileReader> open)
    {
        var capacity = request.Options.Conf.Get(Capacity);
        var latest = DateTime.UtcNow - Settled;
        if (capacity <= 0 || request.Files.Sum(file => file.Length) < SmallestKept
            || request.Files.Any(file => file.Modified.ToUniversalTime() > latest))
        {
            return TextChunks.WithEncodings(request, files => open(request, files));
        }

        // A reader looks some settings up late, and must then see those that it is remembered under.
        var frozen = request with { Options = new(request.Options.Values, request.Options.Conf.Clone()) };
        var table = new Identity(
            format.Name,
            request.Detects,
            request.Schema,
            [.. request.Files.Select(file => (file, ReadErrors.Guard(file, () => HashOfEnds(file))))],
            Sorted(frozen.Options.Values),
            Sorted(frozen.Options.Conf.GetAll()));
        var tables = OfContext.GetOrCreateValue(request.Context);
        var reader = tables.Find(table) ?? TextChunks.WithEncodings(frozen, files => open(frozen, files));
        tables.Keep(table, reader, capacity);
        return reader;
    }

    public static void Forget(FramesContext context) => OfContext.Remove(context);

    private static Seq<(string, string)> Sorted(IEnumerable<KeyValuePair<string, string>> entries) =>
        [.. entries.OrderBy(entry => entry.Key, StringComparer.Ordinal).Select(entry => (entry.Key, entry.Value))];

    /// <summary>Tells apart most files that a tool has given one time, where the store has no versions.</summary>
    private static ulong HashOfEnds(FileEntry file)
    {
        var (hash, part) = (new XxHash3(), new byte[4096]);
        foreach (var start in file.Version is null ? new[] { 0, Math.Max(0, file.Length - part.Length) } : [])
        {
            using var stream = file.OpenStream(start);
            hash.Append(part.AsSpan(0, stream.ReadAtLeast(part, part.Length, throwOnEndOfStream: false)));
        }

        return hash.GetCurrentHashAsUInt64();
    }

    private FileReader? Find(Identity table)
    {
        lock (_recent)
        {
            return _recent.Find(entry => entry.Table == table).Reader;
        }
    }

    private void Keep(Identity table, FileReader reader, int capacity)
    {
        lock (_recent)
        {
            _recent.RemoveAll(entry => entry.Table == table);
            _recent.Add((table, reader));
            _recent.RemoveRange(0, Math.Max(0, _recent.Count - capacity));
        }
    }

    private sealed record Identity(
        string Format,
        bool Detects,
        StructType? Schema,
        Seq<(FileEntry File, ulong Ends)> Files,
        Seq<(string, string)> Options,
        Seq<(string, string)> Settings);
}
