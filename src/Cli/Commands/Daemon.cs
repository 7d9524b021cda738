using System.Runtime.InteropServices;

namespace Frames.Cli.Commands;

/// <summary>Keeps a command's servers running until Ctrl+C or SIGTERM, so that they can then stop in order.</summary>
internal sealed class Daemon : IDisposable
{
    private readonly TaskCompletionSource _stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly PosixSignalRegistration[] _signals;

    public Daemon() => _signals =
        Array.ConvertAll([PosixSignal.SIGINT, PosixSignal.SIGTERM], kind => PosixSignalRegistration.Create(kind, Stop));

    /// <summary>Waits for a signal, which may have come already, and gives the exit code.</summary>
    public int Wait()
    {
        _stopped.Task.Wait();
        return 0;
    }

    public void Dispose() => Array.ForEach(_signals, signal => signal.Dispose());

    private void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        _stopped.TrySetResult();
    }
}
