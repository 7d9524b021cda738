using Antlr4.Runtime;
using Frames.Catalyst.Parsing.Generated;

namespace Frames.Catalyst.Parsing;

/// <summary>Cuts a script into statements, at the semicolons that are outside quotes and comments.</summary>
internal static class Scripts
{
    /// <summary>The place of each statement. What is wrong with one is left for the parser to report.</summary>
    public static IEnumerable<QueryPosition> Split(string script)
    {
        var lexer = CreateLexer(script);
        var (start, end) = (-1, 0);
        for (var token = lexer.NextToken(); token.Type != TokenConstants.EOF; token = lexer.NextToken())
        {
            if (token.Type != SqlLexer.SEMICOLON)
            {
                start = start < 0 ? token.StartIndex : start;
            }
            else if (start >= 0)
            {
                yield return new(script, start, end - start);
                start = -1;
            }

            end = token.StopIndex + 1;
        }

        var endsInComment = lexer.CurrentMode != Lexer.DEFAULT_MODE;
        if (start >= 0 || endsInComment)
        {
            start = start < 0 ? end : start;
            yield return new(script, start, (endsInComment ? script.Length : end) - start);
        }
    }

    /// <summary>Whether text ends with a semicolon, and has no quote or comment that is still open.</summary>
    public static bool IsComplete(string text)
    {
        var lexer = CreateLexer(text);
        var tokens = lexer.GetAllTokens();
        return tokens is [.., { Type: SqlLexer.SEMICOLON }] && lexer.CurrentMode == Lexer.DEFAULT_MODE
            && !tokens.Any(token => token.Text is "'" or "\"" or "`");
    }

    public static SqlLexer CreateLexer(string text)
    {
        var lexer = new SqlLexer(new AntlrInputStream(text));
        lexer.RemoveErrorListeners();
        return lexer;
    }
}
