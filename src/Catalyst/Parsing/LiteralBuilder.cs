using System.Globalization;
using Antlr4.Runtime;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Parsing.Generated;
using Frames.Core.Configuration;
using static Frames.Catalyst.Parsing.Generated.SqlParser;

namespace Frames.Catalyst.Parsing;

/// <summary>Builds literals, and the lists of properties that are made of them.</summary>
internal sealed class LiteralBuilder(SourceText source)
{
    public static readonly Setting<bool> KeepEscapes = Setting.Boolean(
        "spark.sql.parser.escapedStringLiterals",
        false,
        "Whether a backslash in a string literal is an ordinary character.");

    public static readonly Setting<bool> DoubledQuotesSplit = Setting.Boolean(
        "spark.sql.legacy.consecutiveStringLiterals.enabled",
        false,
        "Whether 'a''b' is two literals, and not one that holds a quote.");

    public static readonly Setting<bool> ExponentIsDecimal = Setting.Boolean(
        "spark.sql.legacy.exponentLiteralAsDecimal.enabled", false, "Whether 1E2 is a decimal, and not a double.");

    private readonly bool _keepEscapes = source.Conf.Get(KeepEscapes);
    private readonly bool _doubledQuotesSplit = source.Conf.Get(DoubledQuotesSplit);

    public Literal Number(NumberLiteralContext number, bool isNegative) =>
        Placed(number, () => Number((isNegative ? "-" : "") + number.Start.Text.ToUpperInvariant()));

    public Literal Typed(TypedLiteralContext literal) =>
        Placed(literal, () => TypedLiterals.Typed(literal.name().Unquoted(), Text(literal.Stop), source.Context));

    public Literal Interval(IntervalLiteralContext literal) => Placed(literal, () => literal.intervalPart() switch
    {
        [{ amount.Type: SqlLexer.STRING } only] when only.TIME_UNIT() is [var start, var end] =>
            TypedLiterals.IntervalOfFields(
                Text(only.amount),
                only.sign?.Type == SqlLexer.DASH,
                TypeBuilder.Field(start) ?? throw Malformed(),
                TypeBuilder.Field(end) ?? throw Malformed()),
        var parts => TypedLiterals.IntervalOfUnits(string.Join(' ', parts.Select(AmountAndUnit))),
    });

    public string Text(StringContext text) => string.Concat(text.STRING().Select(part => Text(part.Symbol)));

    public string Text(IToken token)
    {
        var text = token.Text;
        return text[0] is 'r' or 'R' ? text[2..^1]
            : _keepEscapes ? text[1..^1]
            : StringEscapes.Decode(text.AsSpan()[1..^1], text[0], _doubledQuotesSplit);
    }

    public string Key(PropertyContext property) =>
        property.STRING() is { } text ? Text(text.Symbol) : string.Join('.', property.anyName().Select(Names.Unquoted));

    public Dictionary<string, string> Properties(PropertiesContext list)
    {
        var properties = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var property in list.property())
        {
            var value = property.operand()
                ?? throw source.Error(property, "PARSE_SYNTAX_ERROR", $"{Key(property)} needs a value.");
            if (!properties.TryAdd(
                Key(property), value.primary() is StringLiteralContext text ? Text(text.@string()) : value.GetText()))
            {
                throw source.Error(property, "DUPLICATE_KEY", $"{Key(property)} is given twice.");
            }
        }

        return properties;
    }

    private static FramesException Malformed() => new(
        "INVALID_INTERVAL_FORMAT.MALFORMED_LITERAL",
        "An interval is a list of numbers with units, or one quoted value and a range such as DAY TO SECOND.");

    private string AmountAndUnit(IntervalPartContext part)
    {
        var amount = part.amount.Type == SqlLexer.STRING ? Text(part.amount) : part.amount.Text;
        var signed = part.sign?.Type != SqlLexer.DASH ? amount : amount.StartsWith('-') ? amount[1..] : "-" + amount;
        return part.TO() is null && !amount.Any(char.IsLetter) ? $"{signed} {part.Stop.Text}" : throw Malformed();
    }

    private Literal Number(string text)
    {
        var culture = CultureInfo.InvariantCulture;
        var digits = text.AsSpan(0, text.Length - 1);
        return text switch
        {
            [.., 'B', 'D'] => TypedLiterals.Decimal(text[..^2]),
            [.., 'Y'] => sbyte.TryParse(digits, culture, out var value)
                ? new(value, DataTypes.Byte)
                : throw OutOfRange(DataTypes.Byte),
            [.., 'S'] => short.TryParse(digits, culture, out var value)
                ? new(value, DataTypes.Short)
                : throw OutOfRange(DataTypes.Short),
            [.., 'L'] =>
                long.TryParse(digits, culture, out var value) ? Literal.Of(value) : throw OutOfRange(DataTypes.Long),
            [.., 'F'] => float.Parse(digits, culture) is var value && float.IsFinite(value)
                ? new(value, DataTypes.Float)
                : throw OutOfRange(DataTypes.Float),
            [.., 'D'] => Double(digits),
            _ when int.TryParse(text, culture, out var value) => Literal.Of(value),
            _ when long.TryParse(text, culture, out var value) => Literal.Of(value),
            _ => text.Contains('E') && !source.Conf.Get(ExponentIsDecimal) ? Double(text) : TypedLiterals.Decimal(text),
        };

        Literal Double(ReadOnlySpan<char> number) =>
            double.Parse(number, culture) is var value && double.IsFinite(value)
                ? Literal.Of(value)
                : throw OutOfRange(DataTypes.Double);

        FramesException OutOfRange(DataType type) =>
            new("INVALID_NUMERIC_LITERAL_RANGE", $"{text} does not fit the type {type.Sql}.");
    }

    private Literal Placed(ParserRuleContext node, Func<Literal> build)
    {
        try
        {
            return build();
        }
        catch (FramesException error)
        {
            error.Position ??= source.At(node);
            throw;
        }
    }
}
