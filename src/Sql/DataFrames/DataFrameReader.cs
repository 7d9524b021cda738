using System.Globalization;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Plans;
using Frames.Columnar.Types;
using Frames.Formats;
using Frames.Sql.Commands;

namespace Frames.Sql;

/// <summary>Describes files to read. Each setter changes this object and returns it.</summary>
/// <remarks>
/// A path is a file, a folder or a pattern with <c>*</c>. The files are listed, and their columns found, at once.
/// </remarks>
public sealed class DataFrameReader
{
    private readonly Dictionary<string, string> _options = new(StringComparer.OrdinalIgnoreCase);
    private readonly FramesSession _session;
    private string? _format;
    private StructType? _schema;

    internal DataFrameReader(FramesSession session) => _session = session;

    /// <summary>Sets the format for <see cref="Load"/>.</summary>
    public DataFrameReader Format(string format)
    {
        _format = format;
        return this;
    }

    /// <summary>Sets an option of the format, such as <c>header</c>.</summary>
    public DataFrameReader Option(string key, object value)
    {
        _options[key] = OptionText(value);
        return this;
    }

    /// <summary>Sets options of the format.</summary>
    public DataFrameReader Options(IReadOnlyDictionary<string, string> options) =>
        options.Aggregate(this, (reader, option) => reader.Option(option.Key, option.Value));

    /// <summary>Sets the columns, which are otherwise found from the files.</summary>
    public DataFrameReader Schema(StructType schema)
    {
        _schema = schema;
        return this;
    }

    /// <summary>Sets the columns from SQL, such as <c>id INT, name STRING</c>.</summary>
    public DataFrameReader Schema(string columns) => Schema(SessionSources.ReadColumns(_session, columns));

    /// <summary>Reads files in the format that was set, or else in that of <c>spark.sql.sources.default</c>.</summary>
    public DataFrame Load(params string[] paths) =>
        Open(_format ?? _session.Conf.Get(TableCommands.DefaultFormat), paths);

    /// <summary>Reads files whose format, encoding, header and types are all detected.</summary>
    public DataFrame File(params string[] paths) => Open(null, paths);

    /// <summary>Reads Parquet files.</summary>
    public DataFrame Parquet(params string[] paths) => Open("parquet", paths);

    /// <summary>Reads CSV files with Spark's defaults: no header, and text in every column.</summary>
    public DataFrame Csv(params string[] paths) => Open("csv", paths);

    /// <summary>Reads files with a JSON object on each line.</summary>
    public DataFrame Json(params string[] paths) => Open("json", paths);

    /// <summary>Reads text files, with each line as the column <c>value</c>.</summary>
    public DataFrame Text(params string[] paths) => Open("text", paths);

    /// <inheritdoc cref="FramesSession.Table"/>
    public DataFrame Table(string name) => _session.Table(name);

    internal static string OptionText(object value) => value is bool flag
        ? flag ? "true" : "false"
        : Convert.ToString(value ?? throw new ArgumentNullException(nameof(value)), CultureInfo.InvariantCulture)!;

    private DataFrame Open(string? format, string[] paths)
    {
        var options = new Dictionary<string, string>(_options, _options.Comparer);
        paths = options.Remove("path", out var path) ? [path, .. paths] : paths;
        var schema = _schema is null ? null : (StructType)Cast.Plain(_schema);
        return _session.Frame(
            Scan.Of(DataSources.Open(format, paths, options, schema, _session.Context, _session.Conf.Clone())));
    }
}
