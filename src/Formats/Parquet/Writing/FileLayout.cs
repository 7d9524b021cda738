using Frames.Columnar.Values;
using Frames.Core.Configuration;
using Frames.Formats.Files;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Parquet.Writing;

/// <summary>
/// The Parquet schema that stands for a table's. As in Spark's files, everything but a map's key is optional, and lists
/// and maps have the standard three levels.
/// </summary>
internal sealed class FileLayout
{
    internal static readonly Setting<TimestampForm> OutputTimestamps = Setting.Choice<TimestampForm>(
        "spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS", "How a TIMESTAMP is stored in Parquet.");

    private readonly List<ThriftStruct> _elements = [];
    private readonly List<string[]> _paths = [];
    private readonly List<string> _tags = [];
    private readonly Conventions _conventions;
    private readonly TimestampForm _timestamps;

    public FileLayout(StructType schema, FramesConf conf)
    {
        (Schema, _conventions) = (schema, Conventions.ForWriting(conf));

        // Whoever names a calendar writes for an old reader, and counts on Spark's default.
        var namesCalendar = _conventions is not (LegacyPolicy.Corrected, LegacyPolicy.Corrected);
        _timestamps = namesCalendar && conf.Get(OutputTimestamps.Key) is null
            ? TimestampForm.Int96
            : conf.Get(OutputTimestamps);
        AddGroup(["schema"], repetition: null, schema.Fields.Count, annotation: null);
        foreach (var field in schema.Fields)
        {
            Add([field.Name], field.DataType, Repetition.Optional);
        }

        Root = new SchemaParser([.. _elements], [.. _tags], _conventions).Parse();
    }

    internal enum TimestampForm
    {
        TimestampMicros,
        TimestampMillis,
        Int96,
    }

    public StructType Schema { get; }

    /// <summary>The schema as a reader will see it, with the levels of each node.</summary>
    public SchemaNode Root { get; }

    public object[] Elements => [.. _elements];

    public object[]? KeyValues => _conventions.Marks
        .Concat(_tags.Exists(tag => tag.Length > 0) ? [(TypeTags.Key, string.Join(',', _tags))] : [])
        .Select(object (pair) => new ThriftStruct { [PairField.Key] = pair.Key, [PairField.Value] = pair.Value })
        .ToArray() is [_, ..] and var pairs ? pairs : null;

    public int LeafCount => _paths.Count;

    public object[] PathOf(int leaf) => [.. _paths[leaf]];

    private void Add(string[] path, DataType type, Repetition repetition)
    {
        if (path.Length > 90)
        {
            throw Unsupported($"The column {path[0]} is nested too deeply for Parquet.");
        }

        switch (type)
        {
            case StructType { Fields: var fields }:
                AddGroup(path, repetition, fields.Count, annotation: null);
                fields.ToList().ForEach(field => Add([.. path, field.Name], field.DataType, Repetition.Optional));
                break;
            case ArrayType array:
                AddGroup(path, repetition, 1, ConvertedType.List);
                AddGroup([.. path, "list"], Repetition.Repeated, 1, annotation: null);
                Add([.. path, "list", "element"], array.ElementType, Repetition.Optional);
                break;
            case MapType map:
                AddGroup(path, repetition, 1, ConvertedType.Map);
                AddGroup([.. path, "key_value"], Repetition.Repeated, 2, annotation: null);
                Add([.. path, "key_value", "key"], map.KeyType, Repetition.Required);
                Add([.. path, "key_value", "value"], map.ValueType, Repetition.Optional);
                break;
            default:
                _elements.Add(LeafElement(path[^1], type, repetition));
                _paths.Add(path);
                _tags.Add(TypeTags.Of(type) ?? "");
                break;
        }
    }

    private void AddGroup(string[] path, Repetition? repetition, int children, ConvertedType? annotation)
    {
        var element = new ThriftStruct
        {
            [SchemaField.Repetition] = (int?)repetition,
            [SchemaField.Name] = path[^1],
            [SchemaField.ChildCount] = children > 0
                ? children
                : throw Unsupported($"Parquet cannot hold {path[^1]}, which has no fields."),
            [SchemaField.ConvertedType] = (int?)annotation,
        };
        element[SchemaField.LogicalType] = annotation is null ? null : Leaf.Upgrade(annotation, element);
        _elements.Add(element);
    }

    private ThriftStruct LeafElement(string name, DataType type, Repetition repetition)
    {
        (StoredType Stored, ConvertedType? Converted) form = type switch
        {
            BooleanType => (StoredType.Boolean, null),
            ByteType => (StoredType.Int32, ConvertedType.Int8),
            ShortType => (StoredType.Int32, ConvertedType.Int16),
            DateType => (StoredType.Int32, ConvertedType.Date),
            IntegerType or YearMonthIntervalType or NullType => (StoredType.Int32, null),
            TimestampType when _timestamps == TimestampForm.Int96 => (StoredType.Int96, null),
            TimestampType when _timestamps == TimestampForm.TimestampMillis =>
                (StoredType.Int64, ConvertedType.TimestampMillis),
            TimestampType => (StoredType.Int64, ConvertedType.TimestampMicros),
            FloatType => (StoredType.Float, null),
            DoubleType => (StoredType.Double, null),
            DecimalType { Physical: PhysicalType.Int64 } => (StoredType.Int64, ConvertedType.Decimal),
            DecimalType => (StoredType.FixedBytes, ConvertedType.Decimal),
            CalendarIntervalType => (StoredType.FixedBytes, null),
            StringType => (StoredType.ByteArray, ConvertedType.Utf8),
            BinaryType or VariantType => (StoredType.ByteArray, null),
            _ => (StoredType.Int64, null),
        };
        var element = new ThriftStruct
        {
            [SchemaField.Type] = (int)form.Stored,
            [SchemaField.Length] = form.Stored == StoredType.FixedBytes ? 16 : null,
            [SchemaField.Repetition] = (int)repetition,
            [SchemaField.Name] = name,
            [SchemaField.ConvertedType] = (int?)form.Converted,
            [SchemaField.Scale] = (type as DecimalType)?.Scale,
            [SchemaField.Precision] = (type as DecimalType)?.Precision,
        };
        element[SchemaField.LogicalType] = type switch
        {
            NullType => Leaf.Annotate(LogicalType.Null),
            TimestampNtzType => Leaf.AnnotateTime(LogicalType.Timestamp, isUtc: false, TimeUnit.Micros),
            TimeType time => Leaf.AnnotateTime(
                LogicalType.Time, isUtc: false, time.Precision > 6 ? TimeUnit.Nanos : TimeUnit.Micros),
            _ => form.Converted is null ? null : Leaf.Upgrade(form.Converted, element),
        };
        return element;
    }

    private static FramesException Unsupported(string message) => new("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", message);
}
