using System.Text;

namespace Frames.Cluster.Executors;

/// <summary>
/// The end of what an executor has printed, for the web UI. It is kept in memory, so it can be had under every cluster
/// manager, and no request names a file.
/// </summary>
internal sealed class OutputTail
{
    public const int Capacity = 64 * 1024;

    private readonly Lock _lock = new();
    private readonly char[] _ring = new char[Capacity];
    private long _written;

    /// <summary>Starts to keep the end of this process's standard output and error, which go where they did.</summary>
    public static OutputTail OfConsole()
    {
        var tail = new OutputTail();
        Console.SetOut(new Tee(Console.Out, tail));
        Console.SetError(new Tee(Console.Error, tail));
        return tail;
    }

    /// <summary>Adds a line of the executor's own, which is not printed.</summary>
    public void Note(string line) => Append(FormattableString.Invariant($"{DateTime.UtcNow:u} {line}\n"));

    public string Read()
    {
        lock (_lock)
        {
            var end = (int)(_written % Capacity);
            return string.Concat(_written < Capacity ? [] : _ring.AsSpan(end), _ring.AsSpan(0, end));
        }
    }

    private void Append(ReadOnlySpan<char> text)
    {
        lock (_lock)
        {
            foreach (var character in text)
            {
                _ring[_written++ % Capacity] = character;
            }
        }
    }

    private sealed class Tee(TextWriter target, OutputTail tail) : TextWriter(target.FormatProvider)
    {
        public override Encoding Encoding => target.Encoding;

        public override void Write(char value) => Write([value]);

        public override void Write(string? value) => Write(value.AsSpan());

        public override void Write(char[] buffer, int index, int count) => Write(buffer.AsSpan(index, count));

        // In one piece, so that the lines of executors which share a terminal stay whole.
        public override void WriteLine(string? value) => Write(value + NewLine);

        public override void Write(ReadOnlySpan<char> buffer)
        {
            target.Write(buffer);
            tail.Append(buffer);
        }

        public override void Flush() => target.Flush();
    }
}
