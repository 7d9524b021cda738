using System.Globalization;
using Antlr4.Runtime;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Parsing.Generated;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Parsing;

/// <summary>One statement's text while its tree is built: it gives places, and ties the builders together.</summary>
internal sealed class SourceText
{
    private readonly string _text;
    private readonly List<int> _questionMarks;

    public SourceText(string text, BindingContext context, List<IToken> tokens)
    {
        (_text, Context) = (text, context);
        _questionMarks =
            [.. tokens.Where(token => token.Type == SqlLexer.QUESTION_MARK).Select(token => token.StartIndex)];
        Expressions = new(this);
        Calls = new(this);
        Literals = new(this);
        Types = new(this);
        Queries = new(this);
        Relations = new(this);
    }

    public BindingContext Context { get; }

    public FramesConf Conf => Context.Conf;

    public ExpressionBuilder Expressions { get; }

    public CallBuilder Calls { get; }

    public LiteralBuilder Literals { get; }

    public TypeBuilder Types { get; }

    public QueryBuilder Queries { get; }

    public RelationBuilder Relations { get; }

    public QueryPosition At(ParserRuleContext node) => Between(node.Start, node.Stop);

    public QueryPosition Between(IToken first, IToken last) =>
        new(_text, first.StartIndex, Math.Max(0, last.StopIndex + 1 - first.StartIndex));

    /// <summary>The text of a node as it was written, with its spaces and comments.</summary>
    public string TextOf(ParserRuleContext node) => _text.Substring(node.Start.StartIndex, At(node).Length);

    public ParameterMarker Marker(SqlParser.ParameterContext marker) => marker.anyName() switch
    {
        null => new(ParameterMarker.NameAt(_questionMarks.BinarySearch(marker.Start.StartIndex)), IsPositional: true),
        var name when _questionMarks.Count == 0 => new(name.Unquoted(), IsPositional: false),
        _ => throw Error(marker, "INVALID_QUERY_MIXED_QUERY_PARAMETERS", "Use either ? or :name markers, not both."),
    };

    public FramesException Error(ParserRuleContext node, string errorClass, string message) =>
        new(errorClass, message) { Position = At(node) };

    public FramesException SyntaxError(IToken token) => token.Type == TokenConstants.EOF
        ? new("PARSE_SYNTAX_ERROR", "Syntax error: the statement ends too early.")
        {
            Position = new(_text, _text.TrimEnd().Length, 0),
        }
        : new("PARSE_SYNTAX_ERROR", $"Syntax error at or near '{token.Text}'.") { Position = Between(token, token) };

    /// <summary>Reads a whole number that must fit an int.</summary>
    public int Integer(IToken token) =>
        int.TryParse(token.Text, CultureInfo.InvariantCulture, out var value) ? value : throw SyntaxError(token);
}
