using System.Text.RegularExpressions;

namespace Frames.Columnar.Values;

/// <summary>
/// A regular expression in Java's syntax, as Spark's are. Every match has a time limit, past which it throws
/// <see cref="RegexMatchTimeoutException"/>.
/// </summary>
internal sealed class JavaRegex
{
    private const int UsesBeforeCompiling = 5000;

    private static readonly TimeSpan FirstLimit = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LastLimit = TimeSpan.FromSeconds(2);

    private int _uses;

    private JavaRegex(string pattern)
    {
        var translator = new RegexTranslator(pattern);
        Regex = new(translator.Translate(), RegexOptions.CultureInvariant, FirstLimit);
        GroupNumbers = translator.GroupNumbers;
    }

    public Regex Regex { get; private set; }

    /// <inheritdoc cref="RegexTranslator.GroupNumbers"/>
    public IReadOnlyDictionary<string, int> GroupNumbers { get; }

    /// <exception cref="ArgumentException">The pattern is not valid.</exception>
    public static JavaRegex Compile(string pattern) => new(pattern);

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
}
