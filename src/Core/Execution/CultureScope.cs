using System.Globalization;

namespace Frames.Core.Execution;

/// <summary>Gives this thread other cultures until it is disposed of.</summary>
internal readonly struct CultureScope : IDisposable
{
    private readonly CultureInfo _formats = CultureInfo.CurrentCulture;
    private readonly CultureInfo _messages = CultureInfo.CurrentUICulture;

    public CultureScope(CultureInfo formats, CultureInfo? messages = null) => Set(formats, messages ?? _messages);

    public void Dispose() => Set(_formats, _messages);

    private static void Set(CultureInfo formats, CultureInfo messages)
    {
        // Each change makes a new execution context, and most tasks need none.
        if (!ReferenceEquals(formats, CultureInfo.CurrentCulture))
        {
            CultureInfo.CurrentCulture = formats;
        }

        if (!ReferenceEquals(messages, CultureInfo.CurrentUICulture))
        {
            CultureInfo.CurrentUICulture = messages;
        }
    }
}
