using Antlr4.Runtime;
using Frames.Catalyst.Parsing.Generated;

namespace Frames.Catalyst.Parsing;

/// <summary>Splits SQL text into tokens, tells keywords from names, and refuses text that nests too deeply.</summary>
internal static class Tokenizer
{
    /// <summary>How deep parentheses, brackets, CASE expressions and type arguments may nest.</summary>
    public const int MaxNesting = 200;

    private static readonly Dictionary<string, int> Keywords = ListKeywords();

    /// <summary>The tokens of the text, without the end marker.</summary>
    public static List<IToken> Split(string text, bool doubleQuotesAreNames)
    {
        var lexer = Scripts.CreateLexer(text);
        var tokens = new List<IToken>();
        while (lexer.NextToken() is CommonToken { Type: not TokenConstants.EOF } token)
        {
            if (token.Type == SqlLexer.WORD)
            {
                token.Type = Keywords.GetValueOrDefault(token.Text, SqlLexer.WORD);
            }
            else if (doubleQuotesAreNames && token.Type == SqlLexer.STRING && text[token.StartIndex] == '"')
            {
                token.Type = SqlLexer.QUOTED_NAME;
            }
            else if (token.Type == SqlLexer.NUMBER && text[token.StartIndex] == '.' && RunsIntoWord(token, text))
            {
                // In db.1st the dot parts two names.
                (token.Type, token.StopIndex) = (SqlLexer.DOT, token.StartIndex);
                lexer.InputStream.Seek(token.StartIndex + 1);
            }

            tokens.Add(token);
        }

        if (lexer.CurrentMode != Lexer.DEFAULT_MODE)
        {
            throw new FramesException("UNCLOSED_BRACKETED_COMMENT", "A comment that starts with /* has no closing */.")
            {
                Position = new QueryPosition(text, text.Length, 0),
            };
        }

        return tokens;
    }

    /// <summary>Throws if the parser would have to recurse past <see cref="MaxNesting"/> levels.</summary>
    public static void CheckNesting(string text, List<IToken> tokens)
    {
        var open = new Stack<int>();
        var previous = 0;
        foreach (var token in tokens)
        {
            switch (token.Type)
            {
                case SqlLexer.LEFT_PAREN or SqlLexer.LEFT_BRACKET or SqlLexer.CASE or SqlLexer.EXPLAIN:
                case SqlLexer.LESS when previous is SqlLexer.ARRAY or SqlLexer.MAP or SqlLexer.STRUCT:
                    open.Push(token.Type);
                    break;
                case SqlLexer.END when open.TryPeek(out var top) && top == SqlLexer.CASE:
                case SqlLexer.GREATER when open.TryPeek(out top) && top == SqlLexer.LESS:
                    open.Pop();
                    break;
                case SqlLexer.RIGHT_PAREN or SqlLexer.RIGHT_BRACKET:
                    while (open.TryPop(out var opener) && opener is not (SqlLexer.LEFT_PAREN or SqlLexer.LEFT_BRACKET))
                    {
                        // A keyword that served as a name is never closed, so its parenthesis ends it.
                    }

                    break;
            }

            if (open.Count > MaxNesting)
            {
                throw new FramesException(
                    "FAILED_TO_PARSE_TOO_COMPLEX", $"The statement nests more than {MaxNesting} levels deep.")
                {
                    Position = new QueryPosition(text, token.StartIndex, 1),
                };
            }

            previous = token.Type;
        }
    }

    private static bool RunsIntoWord(CommonToken token, string text) =>
        text.AsSpan(token.StopIndex + 1) is [var next, ..] && (char.IsAsciiLetter(next) || next == '_');

    private static Dictionary<string, int> ListKeywords()
    {
        var keywords = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        for (var type = 1; type < SqlLexer.TIME_UNIT; type++)
        {
            keywords[SqlLexer.DefaultVocabulary.GetSymbolicName(type)] = type;
        }

        foreach (var unit in "year month week day hour minute second millisecond microsecond nanosecond".Split(' '))
        {
            keywords[unit] = keywords[unit + "s"] = SqlLexer.TIME_UNIT;
        }

        return keywords;
    }
}
