using System.Buffers;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Regexes;

/// <summary>
/// A regular expression in Java's syntax, as Spark's are. Every match has a time limit, past which it throws
/// <see cref="RegexMatchTimeoutException"/>. A <see cref="RegexSearch"/> uses its buffers, and so has it to itself.
/// </summary>
internal sealed class JavaRegex
{
    private const int UsesBeforeCompiling = 5000;

    private static readonly TimeSpan FirstLimit = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LastLimit = TimeSpan.FromSeconds(2);

    // The bytes that start the characters of the traits.
    private static readonly SearchValues<byte> Unusual =
        SearchValues.Create(0x0D, 0xC2, 0xE2, 0xF0, 0xF1, 0xF2, 0xF3, 0xF4);

    private static readonly SearchValues<byte> UsualAscii =
        SearchValues.Create([.. Enumerable.Range(0, 128).Where(code => code != '\r').Select(code => (byte)code)]);

    private readonly string _pattern;
    private readonly ByteRegex? _plain;
    private readonly JavaRegex?[] _byTraits = new JavaRegex?[4];
    private int _uses;
    private char[] _chars = [];

    private JavaRegex(string pattern, TextTraits traits)
    {
        _pattern = pattern;
        _byTraits[(int)traits] = this;
        var translator = new RegexTranslator(pattern, traits);
        Regex = new(translator.Translate(), RegexOptions.CultureInvariant, FirstLimit);
        GroupNumbers = translator.GroupNumbers;
        GroupCount = Regex.GetGroupNumbers().Length - 1;
        _plain = traits == TextTraits.None ? ByteRegex.TryCompile(Regex.ToString()) : null;
    }

    public Regex Regex { get; private set; }

    public int GroupCount { get; }

    public bool IsEmpty => _pattern == "";

    /// <inheritdoc cref="RegexTranslator.GroupNumbers"/>
    public IReadOnlyDictionary<string, int> GroupNumbers { get; }

    /// <exception cref="ArgumentException">The pattern is not valid.</exception>
    public static JavaRegex Compile(string pattern) => new(pattern, TextTraits.None);

    /// <summary>The translation that is right for a text. Most texts have no trait, and get the quickest.</summary>
    public JavaRegex For(ReadOnlySpan<byte> text)
    {
        var traits = text.ContainsAny(Unusual) ? TraitsOf(text) : TextTraits.None;
        return _byTraits[(int)traits] ??= new(_pattern, traits);
    }

    /// <summary>The engine that works on bytes, if it is right for this pattern and a text.</summary>
    public ByteRegex? PlainFor(ReadOnlySpan<byte> text) => _plain is null || !text.ContainsAnyExcept(UsualAscii)
        || (!_plain.NeedsAscii && Utf8.IsValid(text) && For(text) == this)
        ? _plain
        : null;

    /// <summary>A text in UTF-16, which lasts until the next is decoded.</summary>
    public ReadOnlySpan<char> Decode(ReadOnlySpan<byte> text)
    {
        _chars = _chars.Length >= text.Length ? _chars : new char[text.Length + 256];
        var status = Utf8.ToUtf16(text, _chars, out _, out var length, replaceInvalidSequences: false);
        return status == OperationStatus.Done ? _chars.AsSpan(0, length) : Utf8Text.Decode(text);
    }

    /// <summary>
    /// Notes a use. A pattern that has had many is compiled to machine code, which takes milliseconds.
    /// </summary>
    public void CountUse()
    {
        if (++_uses == UsesBeforeCompiling && Regex.MatchTimeout == FirstLimit)
        {
            Regex = new(Regex.ToString(), Regex.Options | RegexOptions.Compiled, FirstLimit);
        }
    }

    /// <summary>
    /// After a first timeout, switches to the engine whose time is linear but whose start is slow. A pattern that it
    /// cannot run, such as one with a back reference, only gets the longer limit. False if this was done already.
    /// </summary>
    public bool TrySlowEngine()
    {
        var isFirst = Regex.MatchTimeout == FirstLimit;
        try
        {
            Regex = new(Regex.ToString(), RegexOptions.CultureInvariant | RegexOptions.NonBacktracking, LastLimit);
        }
        catch (NotSupportedException)
        {
            Regex = new(Regex.ToString(), RegexOptions.CultureInvariant, LastLimit);
        }

        return isFirst;
    }

    private static TextTraits TraitsOf(ReadOnlySpan<byte> text)
    {
        var hasLineEnds = text.Contains((byte)'\r')
            || text.IndexOf("\u0085"u8) >= 0 || text.IndexOf("\u2028"u8) >= 0 || text.IndexOf("\u2029"u8) >= 0;
        return (hasLineEnds ? TextTraits.LineEnds : 0)
            | (text.ContainsAnyInRange((byte)0xF0, (byte)0xF4) ? TextTraits.Pairs : 0);
    }
}
