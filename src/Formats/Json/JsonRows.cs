using System.Runtime.CompilerServices;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Time;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>Appends a file's records as rows. A string may spell a value of any type, as a field of CSV does.</summary>
internal sealed class JsonRows(StructType type, ValueStyle style, JsonForms forms, bool hasValueColumn)
    : JsonConverter(type)
{
    private static readonly ValueStyle PlainNumbers = ValueStyle.Plain(new FramesConf());

    private readonly Utf8Builder _text = new();
    private string? _problem;

    protected override bool SpoilsCollections => false;

    /// <summary>Appends the current record, and returns the first thing that is wrong with it, if anything.</summary>
    [MethodImpl(Hot.Inline)]
    public string? AppendRecord(VectorBuilder rows, JsonRecords records)
    {
        _problem = records.Problem;
        if (records.Value.Kind == JsonKind.Object)
        {
            Append(rows, records.Value);
            return _problem;
        }

        AppendAsField(rows, JsonReader.ValueColumn, records.Value);
        return _problem
            ?? (records.Value.IsNullOrMissing || hasValueColumn ? null : "The record is not a JSON object.");
    }

    protected override void OnMisfit(string name, DataType type, JsonValue value) =>
        _problem ??= $"The key {name} is {type}, and {BadRecords.Show(value.Written)} is not one.";

    [MethodImpl(Hot.Loop)]
    protected override bool TryAppendScalar(VectorBuilder column, JsonValue value)
    {
        switch (value.Kind, column.Type)
        {
            case (JsonKind.String, var wanted):
                var text = value.Unescaped(Scratch);
                return (forms.HasFlag(JsonForms.NonFinite) || wanted is not (FloatType or DoubleType)
                    || text.ContainsAnyInRange((byte)'0', (byte)'9')) && column.TryAppend(text, style);
            case (JsonKind.Object or JsonKind.Array, StringType):
                column.AppendBytes(_text.Clear().AppendJson(value, Scratch).Written);
                return true;
            case (_, NumericType or StringType):
                return column.TryAppend(_text.Clear().AppendBare(value).Written, PlainNumbers);
            case (_, TimestampType) when value.TryGetInt64(out var seconds) && seconds is < 1L << 43 and > -(1L << 43):
                column.Append(seconds * Micros.PerSecond);
                return true;
            default:
                return false;
        }
    }
}
