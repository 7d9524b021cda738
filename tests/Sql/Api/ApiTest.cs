using Frames.Core;

namespace Frames.Sql.Tests.Api;

/// <summary>Gives each test a session, and short ways to state rows and errors.</summary>
public abstract class ApiTest : IDisposable
{
    private readonly ScratchSession _scratch = new();

    protected FramesSession Session => _scratch.Session;

    protected string Folder => _scratch.Folder;

    public void Dispose()
    {
        _scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The rows as text, in their order.</summary>
    protected static string Ordered(DataFrame frame) => string.Join(' ', frame.Collect());

    /// <summary>The rows as text, sorted as text.</summary>
    protected static string Rows(DataFrame frame) =>
        string.Join(' ', frame.Collect().Select(row => row.ToString()).Order(StringComparer.Ordinal));

    protected static void Fails(string errorClass, string mention, Func<object?> action)
    {
        var error = Assert.Throws<FramesException>(action);
        Assert.Equal(errorClass, error.ErrorClass.Split('.')[0]);
        Assert.Contains(mention, error.Message, StringComparison.Ordinal);
    }
}
