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

    public void Draw()
    {
        lock (_gate)
        {
            if (_stages.Count > 0)
            {
                var line =
                    string.Join(' ', _stages.Select(stage => Bar(stage.Key, stage.Value.Done, stage.Value.Total)));
                terminal.Write($"\r\e[K{line[..Math.Clamp(Console.WindowWidth - 1, 0, line.Length)]}\r");
                _isShown = true;
            }
        }
    }

    public void Erase()
    {
        lock (_gate)
        {
            terminal.Write(_isShown ? "\e[K" : "");
            _isShown = false;
        }
    }

    private static string Bar(int stage, int done, int total) =>
        FormattableString.Invariant(
            $"[Stage {stage} {new string('=', BarWidth * done / Math.Max(1, total)),-BarWidth} {done}/{total}]");
}
