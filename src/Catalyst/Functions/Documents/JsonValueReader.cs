using System.Runtime.CompilerServices;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Time;
using Frames.Columnar.Variants;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>The kernel of <c>from_json</c>. As in Spark, a string is no integer and no boolean.</summary>
internal sealed class JsonValueReader(DataType type, DocumentOptions options, JsonForms forms) : JsonConverter(type)
{
    private readonly DataType _type = type;
    private bool _isMalformed;

    protected override bool SpoilsCollections => true;

    [MethodImpl(Hot.Loop)]
    public ColumnVector Run(KernelCall call)
    {
        var (texts, parser) = (call[0], new JsonParser(forms, Variant.MaxDepth, call.Arena));
        var (results, malformed) = (new VectorBuilder(_type, call.Arena, call.RowCount), new List<int>());
        for (var row = 0; row < call.RowCount; row++)
        {
            var text = texts.Get<StringView>(row).Span;
            var json = texts.IsNull(row) ? default : parser.ParseFirst(text);
            _isMalformed = false;
            if (json.Kind == JsonKind.Object && _type is StructType)
            {
                Append(results, json);
            }
            else if (texts.IsNull(row) || TextCursor.Trim(text).IsEmpty)
            {
                results.AppendNull();
            }
            else
            {
                AppendAny(results, json);
            }

            if (_isMalformed)
            {
                malformed.Add(row);
            }
        }

        return options.WithMalformed(results.Build(), malformed, call);
    }

    protected override void OnMisfit(string name, DataType type, JsonValue value) => _isMalformed = true;

    [MethodImpl(Hot.Loop)]
    protected override bool TryAppendScalar(VectorBuilder column, JsonValue value)
    {
        switch (value.Kind, column.Type)
        {
            case (_, StringType):
                column.AppendBytes(Scratch.Clear().AppendBare(value).Written);
                return true;
            case (_, NumericType) when value.IsNumber:
            case (JsonKind.NonFinite, FloatType or DoubleType):
                return options.TryAppend(column, value.Content);
            case (_, TimestampType) when value.TryGetInt64(out var seconds):
                column.Append(unchecked(seconds * Micros.PerSecond));
                return true;
            case (not JsonKind.String, _) or (_, IntegralType or BooleanType):
                return false;
        }

        var text = value.Unescaped(Scratch);
        return column.Type switch
        {
            BinaryType => column.TryAppendBase64(text),
            FloatType or DoubleType when !forms.HasFlag(JsonForms.NonFinite)
                || text.ContainsAnyInRange((byte)'0', (byte)'9') => false,
            _ => options.TryAppend(column, text),
        };
    }

    private void AppendAny(VectorBuilder results, JsonValue json)
    {
        if (_type is StructType)
        {
            _isMalformed = true;
            AppendAsField(results, "", default);
        }
        else if (json.Kind == JsonKind.Object && _type is ArrayType { ElementType: StructType })
        {
            AppendAsElement(results, json);
        }
        else
        {
            _isMalformed = json.Kind == JsonKind.Missing || (json.Kind == JsonKind.Null && _type is not VariantType);
            Append(results, json);
        }
    }
}
