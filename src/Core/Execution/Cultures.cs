using System.Globalization;

namespace Frames.Core.Execution;

/// <summary>The two cultures of a thread: that of numbers and dates, and that of messages.</summary>
internal readonly record struct Cultures(CultureInfo Formats, CultureInfo Messages)
{
    public static Cultures Invariant => new(CultureInfo.InvariantCulture, CultureInfo.InvariantCulture);

    public static Cultures Current => new(CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture);

    /// <summary>Makes them this thread's, until the result is disposed of.</summary>
    public Scope Enter()
    {
        var scope = new Scope(Current);
        Apply();
        return scope;
    }

    // Each change makes a new execution context, and most tasks need none.
    private void Apply()
    {
        if (!ReferenceEquals(Formats, CultureInfo.CurrentCulture))
        {
            CultureInfo.CurrentCulture = Formats;
        }

        if (!ReferenceEquals(Messages, CultureInfo.CurrentUICulture))
        {
            CultureInfo.CurrentUICulture = Messages;
        }
    }

    public readonly struct Scope(Cultures before) : IDisposable
    {
        public void Dispose() => before.Apply();
    }
}
