using System.Runtime.CompilerServices;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Columnar.Variants;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>
/// The first argument of a function that looks into JSON text and takes no options. Where several calls look into one
/// text, the optimizer gives them its <see cref="Parsed"/> form instead, which the evaluator computes once for all.
/// </summary>
internal readonly struct JsonTexts(KernelCall call)
{
    private const JsonForms Forms =
        JsonForms.Comments | JsonForms.SingleQuotes | JsonForms.NonFinite | JsonForms.ControlCharacters;

    private static readonly ScalarFunction Parse = new("parsed_json", DataTypes.Binary, () => Pack);

    private readonly ColumnVector _texts = call[0];
    private readonly JsonParser? _parser = call[0].Type is BinaryType ? null : new(Forms, Variant.MaxDepth, call.Arena);

    /// <summary>A row's value, which is missing if the text is null or not JSON. It is valid until the next.</summary>
    public JsonValue this[int row]
    {
        [MethodImpl(Hot.Inline)]
        get => _texts.IsNull(row) ? default
            : _parser?.ParseFirst(_texts.Get<StringView>(row).Span) ?? JsonValue.Unpack(_texts.Get<StringView>(row));
    }

    /// <summary>Finishes a call whose kernel reads its first argument through this type.</summary>
    public static Call Reading(FunctionCall call, Func<Kernel> create)
    {
        var bound = call.KernelPerTask(create);
        return bound with { Function = bound.Function with { Variant = Parse.Name } };
    }

    /// <summary>Whether a call has a text that it could take in its parsed form.</summary>
    public static bool Parses(Call call) =>
        Parse.Name.Equals(call.Function.Variant) && call.Arguments[0].Type is StringType;

    public static Call Parsed(Expression text) => new(Parse, [text]);

    [MethodImpl(Hot.Loop)]
    private static ColumnVector Pack(KernelCall call)
    {
        var (texts, packed) = (new JsonTexts(call), new VectorBuilder(DataTypes.Binary, call.Arena, call.RowCount));
        for (var row = 0; row < call.RowCount; row++)
        {
            if (texts[row] is { Kind: not JsonKind.Missing } json)
            {
                packed.Append(json.Pack(call.Arena));
            }
            else
            {
                packed.AppendNull();
            }
        }

        return packed.Build();
    }
}
