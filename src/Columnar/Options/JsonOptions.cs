using Frames.Columnar.Json;
using Frames.Core.Configuration;

namespace Frames.Columnar.Options;

/// <summary>The options of JSON, in files and in functions.</summary>
internal static class JsonOptions
{
    public static readonly Option<bool?> PrimitivesAsString = Option.Flag("primitivesAsString");
    public static readonly Option<bool?> InferTimestamp = Option.Flag("inferTimestamp");
    public static readonly Option<bool?> DropFieldIfAllNull = Option.Flag("dropFieldIfAllNull");

    private static readonly Option<bool?> IgnoreNullFields = Option.Flag("ignoreNullFields");
    private static readonly Option<bool?> Pretty = Option.Flag("pretty");
    private static readonly Option<bool?> SortKeys = Option.Flag("sortKeys");
    private static readonly Option<bool?> AsciiOnly = Option.Flag("writeNonAsciiCharacterAsCodePoint");

    private static readonly (Option<bool?> Option, JsonForms Form)[] Allowances =
    [
        (Option.Flag("allowComments"), JsonForms.Comments),
        (Option.Flag("allowSingleQuotes"), JsonForms.SingleQuotes),
        (Option.Flag("allowUnquotedFieldNames"), JsonForms.BareNames),
        (Option.Flag("allowNumericLeadingZeros"), JsonForms.LeadingZeros),
        (Option.Flag("allowNonNumericNumbers"), JsonForms.NonFinite),
        (Option.Flag("allowBackslashEscapingAnyCharacter"), JsonForms.AnyEscape),
        (Option.Flag("allowUnquotedControlChars"), JsonForms.ControlCharacters),
    ];

    private static readonly Setting<bool> SkipsNullsByDefault = Setting.Boolean(
        "spark.sql.jsonGenerator.ignoreNullFields", true, "Whether JSON is written without the fields that are null.");

    public static readonly Option[] All =
    [
        .. RecordOptions.All, RecordOptions.PrefersDecimal, PrimitivesAsString, InferTimestamp, DropFieldIfAllNull,
        IgnoreNullFields, Pretty, SortKeys, AsciiOnly, .. Allowances.Select(allowance => allowance.Option),
        Option.Integer("maxNestingDepth").Unheeded("the limit of nesting is fixed"),
        Option.Integer("maxNumLen").Unheeded("a number may be as long as a record"),
        Option.Integer("maxStringLen").Unheeded("a string may be as long as a record"),

        // It tunes Spark's parser, and changes no result.
        Option.Flag("useUnsafeRow"),
    ];

    /// <summary>What is read besides JSON. Spark's defaults, and more, hold where no option says otherwise.</summary>
    public static JsonForms FormsOf(FormatOptions options, JsonForms more = JsonForms.None) => Allowances.Aggregate(
        JsonForms.SingleQuotes | JsonForms.NonFinite | more,
        (forms, allowance) => options.Get(allowance.Option) switch
        {
            true => forms | allowance.Form,
            false => forms & ~allowance.Form,
            null => forms,
        });

    public static bool SkipsNulls(FormatOptions options) =>
        options.Get(IgnoreNullFields) ?? options.Conf.Get(SkipsNullsByDefault);

    public static JsonLayout LayoutOf(FormatOptions options) =>
        new(options.Get(Pretty) ?? false, options.Get(SortKeys) ?? false, options.Get(AsciiOnly) ?? false);
}
