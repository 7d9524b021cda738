namespace Frames.Cli;

/// <summary>The standard streams, and whether a person types the input.</summary>
internal sealed record Terminal(TextReader Input, TextWriter Output, TextWriter Error, bool IsInteractive = false);
