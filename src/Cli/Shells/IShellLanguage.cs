namespace Frames.Cli.Shells;

internal enum TokenKind
{
    Keyword,
    Text,
    Number,
}

/// <summary>A word that may be typed at the caret.</summary>
internal sealed record Suggestion(string Word, string Description);

/// <summary>What a shell needs to know about the language that is typed into it.</summary>
internal interface IShellLanguage
{
    /// <summary>The word of the prompt, and the name of the history's file.</summary>
    string Name { get; }

    string Greeting { get; }

    /// <summary>Whether Enter runs the text. If not, it starts another line.</summary>
    bool IsComplete(string text);

    /// <summary>Runs text, prints its result or its error, and says whether it succeeded.</summary>
    bool Run(string text);

    IEnumerable<Suggestion> Suggest(string text, int wordStart);

    IEnumerable<(int Start, int Length, TokenKind Kind)> Classify(string text);
}
