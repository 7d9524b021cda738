namespace Frames.Core.Events;

/// <summary>The name that the user has given to the jobs which the calling code starts.</summary>
internal sealed class JobDescription
{
    private readonly AsyncLocal<string?> _ofCaller = new();
    private string? _ofAll;

    /// <summary>Whether one name serves all threads. In a shell, each statement has a thread of its own.</summary>
    public bool IsShared { get; set; }

    public string? Value
    {
        get => IsShared ? _ofAll : _ofCaller.Value;
        set => (_ofAll, _ofCaller.Value) = (value, value);
    }
}
