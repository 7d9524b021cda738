using System.Runtime.CompilerServices;
using System.Text;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Parsing;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Options;
using Frames.Columnar.Text;
using Frames.Columnar.Time;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>
/// The options of a call that reads or writes JSON, CSV or XML, and the text of the scalars in those.
/// </summary>
internal sealed class DocumentOptions
{
    private readonly FunctionCall _call;
    private readonly IReadOnlyList<Option> _known;
    private readonly Dictionary<DataType, Pattern> _patterns = [];
    private readonly ValueText _writer;
    private readonly string _corruptColumn;
    private ParseMode _mode;
    private bool _fallsBack;

    /// <summary>Reads the options from an argument, if the call has it.</summary>
    public DocumentOptions(FunctionCall call, int argument, IReadOnlyList<Option> known, bool forParsing)
    {
        (_call, _known) = (call, known);
        _writer = new(TextStyle.Cast, () => Zone, call.Context.Conf.Get(ValueText.BinaryOutput));
        Given = new FormatOptions(Entries(call, argument), call.Context.Conf);
        _corruptColumn = RecordOptions.CorruptColumnOf(Given);

        const string Iso = "yyyy-MM-dd'T'HH:mm:ss.SSS";
        AddPattern(DataTypes.Date, RecordOptions.DateFormat, null);
        AddPattern(DataTypes.Timestamp, RecordOptions.TimestampFormat, Iso + "XXX");
        AddPattern(DataTypes.TimestampNtz, RecordOptions.NtzFormat, Iso);
        AddPattern(DataTypes.Time, RecordOptions.TimeFormat, null);

        void AddPattern(DataType type, Option<string?> option, string? forWriting)
        {
            if ((Given.Get(option) ?? (forParsing ? null : forWriting)) is { } text)
            {
                var dialect = type is DateType or TimestampType ? PatternDialect.OfDocuments(Given.Conf) : default;
                _patterns[type] = new(text, dialect, forParsing);
            }
        }
    }

    public FormatOptions Given { get; }

    public Zone Zone => field ??= Given.Get(SourceOptions.TimeZone) ?? _call.Context.Zone;

    /// <summary>
    /// The type that a call's second argument spells, which must be a struct unless collections are allowed.
    /// </summary>
    public static DataType Schema(FunctionCall call, bool allowsCollections = false)
    {
        var sql = new SqlReader(call.Context);
        var type = call[1] is { IsFoldable: true, Type: StringType } && call.Constant(1) is string text
            ? Cast.Plain(JsonSchemas.Read(text, sql) ?? sql.ReadSchema(text))
            : throw call.Error("INVALID_SCHEMA.NON_STRING_LITERAL", "needs a constant string as its schema");
        return type switch
        {
            StructType => Nullable(type),
            _ when !allowsCollections =>
                throw call.Error("INVALID_SCHEMA.NON_STRUCT_TYPE", $"needs a struct as its schema, not {type.Sql}"),
            ArrayType or MapType { KeyType: StringType } or VariantType => Nullable(type),
            _ => throw call.Mismatch($"cannot read the type {type.Sql}", "INVALID_JSON_SCHEMA"),
        };

        static DataType Nullable(DataType type) => type.WithChildTypes(type.ChildTypes.Map(Nullable));
    }

    /// <summary>The constant text of a call's first argument, whose schema is asked for.</summary>
    public static string Sample(FunctionCall call) =>
        (string?)call.Constant(0) ?? throw call.Mismatch("needs a text that is not null", "UNEXPECTED_NULL");

    /// <summary>Refuses bad options, and warns of those that are not heeded.</summary>
    public DocumentOptions Checked()
    {
        Given.Check(_call.Name, _known);
        _mode = RecordOptions.ModeOf(Given) ?? ParseMode.Permissive;
        _fallsBack = Given.Get(RecordOptions.ParsingFallback) ?? false;
        return this;
    }

    /// <summary>
    /// Checks the options and makes what is done for each row. As in Spark, a bad option is an error only once there
    /// is a value to work on.
    /// </summary>
    public Func<Row, object?> PerRow(Func<Func<Row, object?>> prepare)
    {
        try
        {
            return Prepare();
        }
        catch (FramesException)
        {
            return row => Prepare()(row);
        }

        Func<Row, object?> Prepare()
        {
            Checked();
            return prepare();
        }
    }

    /// <inheritdoc cref="PerRow"/>
    public Func<Kernel> PerTask(Func<Func<Kernel>> prepare)
    {
        try
        {
            return Prepare();
        }
        catch (FramesException)
        {
            return () => call => Enumerable.Range(0, call.RowCount).All(call[0].IsNull)
                ? call.Repeat(null)
                : Prepare()()(call);
        }

        Func<Kernel> Prepare()
        {
            Checked();
            return prepare();
        }
    }

    /// <summary>Throws unless a function can deal with the bad records of a type as the options say.</summary>
    public void RequireReadable(DataType type)
    {
        if (_mode == ParseMode.DropMalformed)
        {
            throw _call.Error("PARSE_MODE_UNSUPPORTED", "cannot drop a row, so its mode is PERMISSIVE or FAILFAST");
        }

        if (type is StructType row
            && row.Fields.Any(field => IsCorruptColumn(field) && field.DataType is not StringType))
        {
            throw _call.Error("INVALID_CORRUPT_RECORD_TYPE", $"needs STRING as the type of {_corruptColumn}");
        }
    }

    /// <summary>
    /// What a malformed record becomes: an error in FAILFAST mode, and otherwise what could be read of it, with its
    /// text in the column for corrupt records if there is one.
    /// </summary>
    public object? Malformed(object? partial, DataType type, string record)
    {
        RequirePermissive(type, record);
        return type is not StructType row ? partial : row.Fields
            .Select((field, i) => IsCorruptColumn(field) ? record : (partial as object?[])?[i]).ToArray();
    }

    /// <summary>The same for the results of a call, given the rows whose first argument was malformed.</summary>
    public unsafe ColumnVector WithMalformed(ColumnVector results, List<int> malformed, KernelCall call)
    {
        if (malformed is not [var first, ..])
        {
            return results;
        }

        RequirePermissive(results.Type, call[0].Get<StringView>(first).ToString());
        var fields = results.Type is StructType row ? row.Fields : [];
        for (var i = 0; i < fields.Count; i++)
        {
            if (IsCorruptColumn(fields[i]))
            {
                var rows = Selection.Repeat(-1, call.RowCount, call.Arena);
                malformed.ForEach(bad => rows.Rows[bad] = bad);
                results.Children[i] = call[0].TakeOrNull(rows, call.Arena).WithType(fields[i].DataType);
            }
        }

        return results;
    }

    public bool IsCorruptColumn(StructField column) => column.Name == _corruptColumn;

    /// <summary>Appends the value of a scalar's text. False, with nothing appended, if it is not of the type.</summary>
    [MethodImpl(Hot.Loop)]
    public bool TryAppend(VectorBuilder column, ReadOnlySpan<byte> text)
    {
        switch (column.Type)
        {
            case StringType:
                column.AppendBytes(text);
                return true;
            case BooleanType:
                var truth = Ascii.EqualsIgnoreCase(TextCursor.Trim(text), "true"u8);
                return column.AppendIf(truth || Ascii.EqualsIgnoreCase(TextCursor.Trim(text), "false"u8), truth);
            case DecimalType when text.Contains((byte)','):
                return column.TryAppendNumber([.. text.ToArray().Where(next => next != ',')]);
            case NumericType:
                return column.TryAppendNumber(text);
            default:
                return PatternOf(column.Type) is { } pattern
                    ? TryAppend(column, text, pattern) || (_fallsBack && TryAppendCast(column, text))
                    : TryAppendCast(column, text);
        }
    }

    /// <summary>The boxed value of a scalar's text, or null if it is not one of the type.</summary>
    public object? Parse(string text, DataType type)
    {
        using var arena = new Arena();
        var value = new VectorBuilder(type, arena);
        return TryAppend(value, Utf8Text.Encode(text)) ? value.Build().GetValue(0) : null;
    }

    /// <summary>Appends the text of a row that is not null.</summary>
    public Utf8Builder Append(Utf8Builder text, ColumnVector column, int row) => PatternOf(column.Type) is { } pattern
        ? pattern.Format(text, MicrosOf(column, row), ZoneOf(column.Type))
        : _writer.Append(text, column, row);

    /// <summary>The text of a boxed value that is not null.</summary>
    public string Format(object value, DataType type)
    {
        using var arena = new Arena();
        return Append(new(), BoxedValues.ToVector(type, [value], arena), 0).ToString();
    }

    /// <summary>The first of some exact types, and then of the usual ones, of which a text is a value.</summary>
    public DataType Infer(string text, params DataType?[] exact)
    {
        var mayBeDate = !text.Contains(':') && RecordOptions.PrefersDate(Given);
        return exact.Concat([DataTypes.Double, mayBeDate ? DataTypes.Date : null, TimestampOf(text), DataTypes.Boolean])
            .FirstOrDefault(type => type is not null && Parse(text, type) is not null) ?? DataTypes.String;
    }

    /// <summary>The kind of timestamp that a text is, or null if it is none.</summary>
    public DataType? TimestampOf(string text) =>
        new[] { DateTimeText.HasZone(Utf8Text.Encode(text)) ? null : _call.Context.TimestampType, DataTypes.Timestamp }
            .FirstOrDefault(type => type is not null && Parse(text, type) is not null);

    private static IEnumerable<KeyValuePair<string, string>> Entries(FunctionCall call, int argument)
    {
        var map = argument >= call.Count ? null
            : call[argument] is { IsFoldable: true, Type: MapType(StringType or NullType, StringType or NullType, _) }
                ? (MapValue?)call.Constant(argument)
                : throw call.Error(
                    "INVALID_OPTIONS.NON_MAP_FUNCTION", "needs a constant map from strings to strings as its options");
        return map?.Keys.Zip(map.Values).Where(entry => entry.Second is not null)
            .Select(entry => KeyValuePair.Create((string)entry.First!, (string)entry.Second!)) ?? [];
    }

    private static long MicrosOf(ColumnVector column, int row) => column.Type is DateType
        ? Micros.FromDays(column.Get<int>(row))
        : column.Get<long>(row) / (column.Type is TimeType ? 1000 : 1);

    private void RequirePermissive(DataType type, string record)
    {
        if (_mode == ParseMode.FailFast)
        {
            throw _call.Error(
                "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", $"cannot read '{record}' as {type.Sql}");
        }
    }

    private DateTimePattern? PatternOf(DataType type) =>
        _patterns.Count == 0 ? null : _patterns.GetValueOrDefault(type is TimeType ? DataTypes.Time : type)?.Value;

    private bool TryAppendCast(VectorBuilder column, ReadOnlySpan<byte> text)
    {
        switch (column.Type)
        {
            case DateType:
                return column.AppendIf(DateTimeText.TryParseDate(text, out var days), days);
            case TimestampType:
                return column.AppendIf(DateTimeText.TryParseTimestamp(text, Zone, out var instant), instant);
            case TimestampNtzType:
                return column.AppendIf(DateTimeText.TryParseTimestampNtz(text, allowZone: true, out var local), local);
            case var rare when CastRules.CanCast(DataTypes.String, rare, CastMode.Try)
                && new Conversion(DataTypes.String, rare, CastMode.Try, Zone.Utc).Apply(Utf8Text.Decode(text))
                    is { } value:
                column.AppendValue(value);
                return true;
            default:
                return false;
        }
    }

    private bool TryAppend(VectorBuilder column, ReadOnlySpan<byte> text, DateTimePattern pattern) =>
        column.Type is TimestampType
            ? column.AppendIf(pattern.TryParseTimestamp(text, Zone, out var instant), instant)
            : pattern.TryParse(text, out var days, out var time, out _) && column.Type switch
            {
                DateType => column.AppendIf(true, days),
                TimeType => column.AppendIf(true, time * 1000),
                _ => column.AppendIf(Zone.Utc.TryToInstant(days, time, out var local), local),
            };

    private Zone ZoneOf(DataType type) => type is TimestampType ? Zone : Zone.Utc;

    /// <summary>A pattern that is checked only once a value needs it, as in Spark.</summary>
    private sealed class Pattern(string text, PatternDialect dialect, bool forParsing)
    {
        public DateTimePattern Value => field ??=
            forParsing ? DateTimePattern.ForParsing(text, dialect) : DateTimePattern.ForFormatting(text, dialect);
    }
}
