using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Parsing;
using Frames.Columnar.Values;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>
/// The options of a call that reads or writes JSON, CSV or XML, and the text of the scalars in those.
/// </summary>
internal sealed class DocumentOptions
{
    private readonly FunctionCall _call;
    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<DataType, Pattern> _patterns = [];
    private readonly ValueText _writer;

    /// <summary>Reads the options from an argument, if the call has it.</summary>
    public DocumentOptions(FunctionCall call, int argument, bool forParsing)
    {
        _call = call;
        _writer = new(TextStyle.Cast, () => Zone, call.Context.Conf.Get(ValueText.BinaryOutput));
        if (argument < call.Count)
        {
            var map =
                call[argument] is { IsFoldable: true, Type: MapType(StringType or NullType, StringType or NullType, _) }
                    ? (MapValue?)call.Constant(argument)
                    : throw call.Error(
                        "INVALID_OPTIONS.NON_MAP_FUNCTION",
                        "needs a constant map from strings to strings as its options");
            foreach (var (key, value) in map?.Keys.Zip(map.Values).Where(entry => entry.Second is not null) ?? [])
            {
                _values[(string)key!] = (string)value!;
            }
        }

        const string Iso = "yyyy-MM-dd'T'HH:mm:ss.SSS";
        AddPattern(DataTypes.Date, "dateFormat", null);
        AddPattern(DataTypes.Timestamp, "timestampFormat", Iso + "XXX");
        AddPattern(DataTypes.TimestampNtz, "timestampNTZFormat", Iso);

        void AddPattern(DataType type, string key, string? forWriting)
        {
            if ((this[key] ?? (forParsing ? null : forWriting)) is { } text)
            {
                _patterns[type] = new(text, forParsing);
            }
        }
    }

    public Zone Zone => field ??= this["timeZone"] is { } id ? Zone.Of(id) : _call.Context.Zone;

    public string? this[string key] => _values.GetValueOrDefault(key);

    /// <summary>
    /// The type that a call's second argument spells, which must be a struct unless collections are allowed.
    /// </summary>
    public static DataType Schema(FunctionCall call, bool allowsCollections = false)
    {
        var type = call[1] is { IsFoldable: true, Type: StringType } && call.Constant(1) is string text
            ? Cast.Plain(new SqlReader(call.Context).ReadSchema(text))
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

    public bool Flag(string key, bool usual = false) => this[key] is not { } text ? usual
        : bool.TryParse(text, out var value) ? value
        : throw _call.InvalidValue("BOOLEAN_OPTION", $"needs true or false as {key}, not '{text}'");

    /// <summary>
    /// What a malformed record becomes: an error in FAILFAST mode, and otherwise what could be read of it, with its
    /// text in the column for corrupt records if there is one.
    /// </summary>
    public object? Malformed(object? partial, DataType type, string record)
    {
        if (string.Equals(this["mode"], "FAILFAST", StringComparison.OrdinalIgnoreCase))
        {
            throw _call.Error(
                "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", $"cannot read '{record}' as {type.Sql}");
        }

        return type is not StructType row ? partial : row.Fields
            .Select((field, i) => IsCorruptColumn(field) ? record : (partial as object?[])?[i]).ToArray();
    }

    public bool IsCorruptColumn(StructField column) =>
        column.DataType is StringType && column.Name == (this["columnNameOfCorruptRecord"] ?? "_corrupt_record");

    /// <summary>The boxed value of a scalar's text, or null if it is not one of the type.</summary>
    public object? Parse(string text, DataType type)
    {
        var bytes = Utf8Text.Encode(text);
        return type switch
        {
            StringType => text,
            BooleanType => bool.TryParse(text, out var truth) ? truth : null,
            LongType => NumberText.TryParseInteger(bytes, allowFraction: false, out var whole) ? whole : null,
            IntegerType => Parse(text, DataTypes.Long) is long wide && wide == (int)wide ? (int)wide : null,
            DoubleType => NumberText.TryParseFloat(bytes, out double number) ? number : null,
            DecimalType => CastText(text.Replace(",", ""), type),
            _ => _patterns.TryGetValue(type, out var pattern)
                ? ByPattern(bytes, type, pattern.Value)
                : CastText(text, type),
        };
    }

    /// <summary>The text of a boxed value that is not null.</summary>
    public string Format(object value, DataType type) => _patterns.TryGetValue(type, out var pattern)
        ? pattern.Value.Format(new(), value is int days ? Micros.FromDays(days) : (long)value, ZoneOf(type)).ToString()
        : _writer.Format(value, type)!;

    /// <summary>The narrowest usual type of which a text is a value.</summary>
    public DataType Infer(string text, params DataType[] integers) =>
        integers.Concat([DataTypes.Double, DataTypes.Date, DataTypes.Timestamp, DataTypes.Boolean]).FirstOrDefault(
            type => (type is not DateType || !text.Contains(':')) && Parse(text, type) is not null, DataTypes.String);

    private object? CastText(string text, DataType type) => CastRules.CanCast(DataTypes.String, type, CastMode.Try)
        ? new Conversion(DataTypes.String, type, CastMode.Try, ZoneOf(type)).Apply(text)
        : null;

    private object? ByPattern(byte[] text, DataType type, DateTimePattern pattern)
    {
        if (!pattern.TryParse(text, out var days, out var time, out var named))
        {
            return null;
        }

        var zone = type is TimestampType ? named ?? Zone : Zone.Utc;
        return type is DateType ? days : zone.TryToInstant(days, time, out var instant) ? (object)instant : null;
    }

    private Zone ZoneOf(DataType type) => type is TimestampType ? Zone : Zone.Utc;

    /// <summary>A pattern that is checked only once a value needs it, as in Spark.</summary>
    private sealed class Pattern(string text, bool forParsing)
    {
        public DateTimePattern Value =>
            field ??= forParsing ? DateTimePattern.ForParsing(text) : DateTimePattern.ForFormatting(text);
    }
}
