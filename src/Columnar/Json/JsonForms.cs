namespace Frames.Columnar.Json;

/// <summary>What is not JSON, but may be read as if it were.</summary>
[Flags]
internal enum JsonForms
{
    None = 0,
    Comments = 1,
    SingleQuotes = 2,
    BareNames = 4,
    LeadingZeros = 8,

    /// <summary>NaN and the infinities.</summary>
    NonFinite = 16,

    /// <summary>A backslash before a character that needs none.</summary>
    AnyEscape = 32,

    /// <summary>Tabs, line ends and the like in a string, with no escape.</summary>
    ControlCharacters = 64,

    TrailingCommas = 128,
}
