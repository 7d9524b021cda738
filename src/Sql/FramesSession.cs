using Frames.Catalyst.Expressions;
using Frames.Catalyst.Syntax;
using Frames.Core;
using Frames.Sql.Catalog;
using Frames.Sql.Commands;

namespace Frames.Sql;

/// <summary>
/// The entry point for SQL. It has its own settings, temporary views and variables, and is safe to use from many
/// threads. Disposing of it frees its caches and its <see cref="Context"/>.
/// </summary>
public sealed class FramesSession : IDisposable
{
    internal FramesSession(FramesConf conf)
    {
        Context = new FramesContext(conf);
        Conf = conf.Clone();
        Catalog = new SessionCatalog(Context, Conf);
    }

    /// <summary>The context that runs the session's jobs.</summary>
    public FramesContext Context { get; }

    /// <summary>The session's settings, which <c>SET</c> also changes. A change applies to later statements.</summary>
    public FramesConf Conf { get; }

    internal SessionCatalog Catalog { get; }

    internal bool IsDisposed { get; private set; }

    /// <summary>Starts to describe a session.</summary>
    public static FramesSessionBuilder Builder() => new();

    /// <summary>Analyzes a query, which runs when its rows are asked for, or runs a command at once.</summary>
    /// <param name="text">One statement.</param>
    /// <param name="arguments">The values of its <c>?</c> markers, in order. They are never read as SQL.</param>
    /// <exception cref="FramesException">The statement is wrong, or the command failed.</exception>
    public DataFrame Sql(string text, params object?[]? arguments) =>
        Run(text, (arguments ?? [null]).Select((value, i) =>
            KeyValuePair.Create(ParameterMarker.NameAt(i), value)));

    /// <summary>Analyzes a query, which runs when its rows are asked for, or runs a command at once.</summary>
    /// <param name="text">One statement.</param>
    /// <param name="arguments">The values of its <c>:name</c> markers. They are never read as SQL.</param>
    /// <typeparam name="TValue">The type of the values, which may be <see cref="object"/>.</typeparam>
    /// <exception cref="FramesException">The statement is wrong, or the command failed.</exception>
    public DataFrame Sql<TValue>(string text, IReadOnlyDictionary<string, TValue> arguments)
    {
        ArgumentNullException.ThrowIfNull(arguments);
        return Run(text, arguments.Select(argument => KeyValuePair.Create(argument.Key, (object?)argument.Value)));
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        IsDisposed = true;
        Catalog.Dispose();
        Context.Dispose();
    }

    private DataFrame Run(string text, IEnumerable<KeyValuePair<string, object?>> arguments)
    {
        ArgumentNullException.ThrowIfNull(text);
        ObjectDisposedException.ThrowIf(IsDisposed, this);
        var parameters = arguments.ToDictionary(argument => argument.Key, argument =>
            (Expression)ClrValues.ToLiteral(argument.Value));
        return DeepStack.Run(() => new StatementRun(this, parameters).Run(text));
    }
}
