using Frames.Catalyst.Syntax;
using Frames.Formats;
using Frames.Sql.Commands;

namespace Frames.Sql;

/// <summary>What a write does if its target exists.</summary>
public enum SaveMode
{
    /// <summary>It fails.</summary>
    ErrorIfExists,

    /// <summary>It adds its rows.</summary>
    Append,

    /// <summary>It replaces what is there, once all its rows are written.</summary>
    Overwrite,

    /// <summary>It does nothing.</summary>
    Ignore,
}

/// <summary>Describes how to save a DataFrame. Each setter changes this object and returns it.</summary>
/// <remarks>
/// The output appears whole when a write succeeds. One that fails or is cancelled leaves the target as it was.
/// </remarks>
public sealed class DataFrameWriter
{
    private readonly Dictionary<string, string> _options = new(StringComparer.OrdinalIgnoreCase);
    private readonly DataFrame _frame;
    private SaveMode _mode;
    private string? _format;
    private Seq<string> _partitionBy;

    internal DataFrameWriter(DataFrame frame) => _frame = frame;

    /// <summary>Sets what happens if the target exists. By default, that is an error.</summary>
    public DataFrameWriter Mode(SaveMode mode)
    {
        _mode = mode;
        return this;
    }

    /// <summary>
    /// Sets the mode by Spark's name for it: <c>error</c>, <c>append</c>, <c>overwrite</c> or <c>ignore</c>.
    /// </summary>
    public DataFrameWriter Mode(string mode) => Mode(mode.ToLowerInvariant() switch
    {
        "error" or "errorifexists" or "default" => SaveMode.ErrorIfExists,
        "append" => SaveMode.Append,
        "overwrite" => SaveMode.Overwrite,
        "ignore" => SaveMode.Ignore,
        _ => throw new FramesException(
            "INVALID_SAVE_MODE", $"There is no mode '{mode}'. Use error, append, overwrite or ignore."),
    });

    /// <summary>Sets the format, which is otherwise that of <c>spark.sql.sources.default</c>.</summary>
    public DataFrameWriter Format(string format)
    {
        _format = format;
        return this;
    }

    /// <summary>Sets an option of the format, such as <c>compression</c>.</summary>
    public DataFrameWriter Option(string key, object value)
    {
        _options[key] = DataFrameReader.OptionText(value);
        return this;
    }

    /// <summary>Sets options of the format.</summary>
    public DataFrameWriter Options(IReadOnlyDictionary<string, string> options) =>
        options.Aggregate(this, (writer, option) => writer.Option(option.Key, option.Value));

    /// <summary>Sets the columns whose values name folders, as in <c>year=2024/</c>.</summary>
    public DataFrameWriter PartitionBy(params string[] columns)
    {
        _partitionBy = [.. columns.Select(name => _frame.ColumnNamed(name).Name)];
        return this;
    }

    /// <summary>Writes the rows to a folder, or to where the options say if there is no path.</summary>
    public void Save(string? path = null) => Save(path, CancellationToken.None);

    /// <summary>Writes the rows to a folder, in the background.</summary>
    public Task SaveAsync(
        string path, IProgress<QueryProgress>? progress = null, CancellationToken cancellationToken = default) =>
        _frame.Session.RunAsync(cancellation => Save(path, cancellation), progress, cancellationToken);

    /// <summary>Writes Parquet files to a folder.</summary>
    public void Parquet(string path) => Format("parquet").Save(path);

    /// <summary>Writes CSV files to a folder.</summary>
    public void Csv(string path) => Format("csv").Save(path);

    /// <summary>Writes files with a JSON object on each line to a folder.</summary>
    public void Json(string path) => Format("json").Save(path);

    /// <summary>Writes the one text column as lines of files in a folder.</summary>
    public void Text(string path) => Format("text").Save(path);

    /// <summary>Saves the rows as a table of the catalog. To append, it matches columns by name.</summary>
    public void SaveAsTable(string name)
    {
        var (session, parts) = (_frame.Session, ColumnContext.SplitName(name));
        if (_mode == SaveMode.Append && session.Objects.Find(parts) is not null)
        {
            session.Run(new Insert(parts, Overwrite: false, _frame.Query) { ByName = true });
            return;
        }

        var onConflict = _mode switch
        {
            SaveMode.Overwrite => OnConflict.Replace,
            SaveMode.Ignore => OnConflict.Ignore,
            _ => OnConflict.Fail,
        };
        var clauses = new ObjectClauses
        {
            Format = _format,
            Options = _options,
            PartitionedBy = _partitionBy.Map(column => new ColumnSyntax(column, null)),
        };
        session.Run(new CreateTable(parts, onConflict, [], clauses) { Query = _frame.Query });
    }

    /// <summary>
    /// Adds the rows to a table, or replaces its rows in the overwrite mode. Columns match by position.
    /// </summary>
    public void InsertInto(string name)
    {
        // The table says how its files are written, so only this option counts.
        var scope = _options.Where(option => _options.Comparer.Equals(option.Key, DataSinks.OverwriteOption));
        _frame.Session.Run(new Insert(ColumnContext.SplitName(name), _mode == SaveMode.Overwrite, _frame.Query)
        {
            Options = scope.ToDictionary(),
        });
    }

    private WriteRequest Save(string? path, CancellationToken cancellation)
    {
        var (conf, options) =
            (_frame.Session.Conf.Clone(), new Dictionary<string, string>(_options, _options.Comparer));
        options.Remove("path", out var option);
        var format = _format ?? conf.Get(TableCommands.DefaultFormat);
        var mode = _mode switch
        {
            SaveMode.Append => WriteMode.Append,
            SaveMode.Overwrite => DataSinks.OverwriteMode(options, conf),
            SaveMode.Ignore => WriteMode.Ignore,
            _ => WriteMode.ErrorIfExists,
        };
        var request = new WriteRequest(format, path ?? option ?? "", options, mode, _partitionBy);
        _frame.WriteFiles(request, conf, cancellation);
        return request;
    }
}
