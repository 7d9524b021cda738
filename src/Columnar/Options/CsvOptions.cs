using System.Text;

namespace Frames.Columnar.Options;

/// <summary>The options of CSV, in files and in functions.</summary>
internal static class CsvOptions
{
    public const int DefaultMaxColumns = 20_480;

    public static readonly Option<string?> Separator = new(["sep", "delimiter"], Unescape);
    public static readonly Option<char?> Quote = Option.Character("quote");
    public static readonly Option<char?> Escape = Option.Character("escape");
    public static readonly Option<char?> Comment = Option.Character("comment");
    public static readonly Option<bool?> Header = Option.Flag("header");

    /// <summary>Whether the schema is applied by position, and headers are not compared with it.</summary>
    public static readonly Option<bool?> EnforceSchema = Option.Flag("enforceSchema");

    public static readonly Option<bool?> TrimStart = Option.Flag("ignoreLeadingWhiteSpace");
    public static readonly Option<bool?> TrimEnd = Option.Flag("ignoreTrailingWhiteSpace");
    public static readonly Option<bool?> QuoteAll = Option.Flag("quoteAll");

    /// <summary>Whether a quote inside a value is reason enough to put the value in quotes.</summary>
    public static readonly Option<bool?> EscapeQuotes = Option.Flag("escapeQuotes");

    /// <summary>What empty quotes are read as, and what the empty string is written as.</summary>
    public static readonly Option<string?> EmptyValue = Option.Text("emptyValue");

    public static readonly Option<string?> NaN = Option.Text("nanValue");
    public static readonly Option<string?> PositiveInfinity = Option.Text("positiveInf");
    public static readonly Option<string?> NegativeInfinity = Option.Text("negativeInf");
    public static readonly Option<long?> MaxColumns = Option.Integer("maxColumns");

    public static readonly Option<string?> StrayQuotes = Option.Word(
        "unescapedQuoteHandling",
        "STOP_AT_CLOSING_QUOTE",
        "BACK_TO_DELIMITER",
        "STOP_AT_DELIMITER",
        "SKIP_VALUE",
        "RAISE_ERROR");

    /// <summary>The ending of the names of files that are written.</summary>
    public static readonly Option<string?> Extension = new(["extension"], given =>
        given.Text.Length > 0 && given.Text.All(char.IsAsciiLetter) ? given.Text : throw given.Invalid("letters"));

    public static readonly Option[] All =
    [
        .. RecordOptions.All, RecordOptions.InferSchema, RecordOptions.PreferDate, RecordOptions.NullValue, Separator,
        Quote, Escape, Comment, Header, EnforceSchema, TrimStart, TrimEnd, QuoteAll, EscapeQuotes, EmptyValue, NaN,
        PositiveInfinity, NegativeInfinity, MaxColumns, StrayQuotes, Extension,
        new Option<string>([.. TextOptions.LineEnd.Names], given => given.Text.Length <= 2
            ? given.Text
            : throw given.Invalid("one or two characters", "INVALID_LINE_SEPARATOR.TOO_LONG")),
        Option.Character("charToEscapeQuoteEscaping").Unheeded("the escape character escapes itself"),
        Option.Integer("maxCharsPerColumn").Unheeded("a value may be as long as a record", most => most < 0),
        Option.Flag("columnPruning").Unheeded("the columns that a query reads do not decide which records are bad"),

        // It tunes Spark's parser, and changes no result.
        Option.Integer("inputBufferSize"),
    ];

    private static string Unescape(GivenOption given)
    {
        var separator = new StringBuilder();
        for (var rest = given.Text.AsSpan(); !rest.IsEmpty; rest = rest[(rest[0] == '\\' ? 2 : 1)..])
        {
            separator.Append(rest switch
            {
                ['\\'] => throw Invalid(@"written with \\ for a backslash", "SINGLE_BACKSLASH"),
                ['\\', 't', ..] => '\t',
                ['\\', 'r', ..] => '\r',
                ['\\', 'b', ..] => '\b',
                ['\\', 'f', ..] => '\f',
                ['\\', '"' or '\'' or '\\', ..] => rest[1],
                ['\\', ..] => throw Invalid(
                    """written with no escapes but \t, \r, \b, \f, \", \' and \\""", "UNSUPPORTED_SPECIAL_CHARACTER"),
                _ => rest[0],
            });
        }

        return separator.Length > 0 ? separator.ToString() : throw Invalid("some text", "EMPTY_STRING");

        Exception Invalid(string expected, string kind) => given.Invalid(expected, $"INVALID_DELIMITER_VALUE.{kind}");
    }
}
