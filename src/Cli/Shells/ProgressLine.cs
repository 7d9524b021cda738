using System.Text;
using Frames.Core.Events;

namespace Frames.Cli.Shells;

/// <summary>One line of the terminal, with a bar for each running stage.</summary>
internal sealed class ProgressLine(TextWriter terminal)
{
    private const int BarWidth = 20;

    private readonly Lock _gate = new();
    private readonly SortedDictionary<int, (int Done, int Total)> _stages = [];
    private readonly Dictionary<long, int> _stageOfTask = [];
    private bool _isShown;
    private bool _isLineTaken;

    /// <summary>A writer to the same terminal, which first takes the bars away.</summary>
    public TextWriter Beside(TextWriter target) => new Neighbour(this, target);

    public void Hear(FramesEvent heard)
    {
        lock (_gate)
        {
            switch (heard)
            {
                case StageStarted stage:
                    _stages[stage.StageId] = (0, stage.TaskCount);
                    break;
                case TaskStarted task:
                    _stageOfTask[task.TaskId] = task.StageId;
                    break;
                case TaskEnded task
                    when _stageOfTask.Remove(task.TaskId, out var id) && _stages.TryGetValue(id, out var stage):
                    _stages[id] = (Math.Min(stage.Total, stage.Done + (task.Error is null ? 1 : 0)), stage.Total);
                    break;
                case StageEnded stage:
                    _stages.Remove(stage.StageId);
                    Erase();
                    break;
            }
        }
    }

    public void Draw(int width)
    {
        lock (_gate)
        {
            if (_stages.Count > 0 && !_isLineTaken)
            {
                var line =
                    string.Join(' ', _stages.Select(stage => Bar(stage.Key, stage.Value.Done, stage.Value.Total)));
                terminal.Write($"\r\e[K{line[..Math.Clamp(width - 1, 0, line.Length)]}\r");
                _isShown = true;
            }
        }
    }

    private static string Bar(int stage, int done, int total) =>
        FormattableString.Invariant(
            $"[Stage {stage} {new string('=', BarWidth * done / Math.Max(1, total)),-BarWidth} {done}/{total}]");

    // The caller holds the gate.
    private void Erase()
    {
        terminal.Write(_isShown ? "\e[K" : "");
        _isShown = false;
    }

    private sealed class Neighbour(ProgressLine progress, TextWriter target) : TextWriter(target.FormatProvider)
    {
        public override Encoding Encoding => target.Encoding;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

        public override void Write(string? value)
        {
            lock (progress._gate)
            {
                progress.Erase();
                target.Write(value);
                target.Flush();
                progress._isLineTaken = value is [.., var last] ? last != '\n' : progress._isLineTaken;
            }
        }
    }
}
