namespace Frames.Core;

/// <summary>A range of characters in the text of a query.</summary>
/// <param name="Text">The whole query.</param>
/// <param name="Start">The index of the range's first character.</param>
/// <param name="Length">The number of characters in the range.</param>
public sealed record QueryPosition(string Text, int Start, int Length)
{
    /// <summary>The line on which the range starts, counted from 1.</summary>
    public int Line => Text.AsSpan(0, Start).Count('\n') + 1;

    /// <summary>The column at which the range starts, counted from 1.</summary>
    public int Column => Start - Text.AsSpan(0, Start).LastIndexOf('\n');
}
