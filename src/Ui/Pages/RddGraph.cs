using Frames.Core.Events;
using Frames.Ui.Markup;
using Frames.Ui.Status;

namespace Frames.Ui.Pages;

/// <summary>The RDDs of some stages as one graph.</summary>
internal sealed class RddGraph(View view, IReadOnlyList<StageData> stages)
{
    private const int BoxHeight = 52;
    private const int MostStages = 100;

    private readonly OrderedDictionary<int, Box> _boxes = [];
    private readonly HashSet<(int Stage, int Rdd)> _seen = [];

    public Html Draw()
    {
        // A stage starts after those that it reads, and results come first in a graph.
        foreach (var stage in stages.Reverse().Take(MostStages).Where(stage => stage.Rdds.Count > 0))
        {
            Add(stage.Rdds[0], stage, stage.Rdds.DistinctBy(rdd => rdd.Id).ToDictionary(rdd => rdd.Id));
        }

        return $"<h2>DAG<span>A dashed line is a shuffle.</span></h2>{Graph.Draw(_boxes.Values, BoxHeight)}";
    }

    /// <summary>
    /// An RDD's inputs. The engine makes several RDDs of one name for one step, and only the last is drawn.
    /// </summary>
    private static IEnumerable<GraphNode> InputsOf(GraphNode rdd, Dictionary<int, GraphNode> rdds)
    {
        var inputs = rdd.Inputs.Where(id => id < rdd.Id && rdds.ContainsKey(id)).Select(id => rdds[id])
            .ToLookup(input => input.IsShuffled);
        var own = inputs[false].ToList() is [{ Details: "" } only] && only.Name == rdd.Name
            ? InputsOf(only, rdds)
            : inputs[false];
        return own.Concat(inputs[true]).DistinctBy(input => input.Id);
    }

    private void Add(GraphNode rdd, StageData stage, Dictionary<int, GraphNode> rdds)
    {
        // The stage that computes a shuffled RDD knows more of it than one that reads it.
        if (!_seen.Add((stage.Id, rdd.Id)) || (rdd.IsShuffled && _boxes.ContainsKey(rdd.Id)))
        {
            return;
        }

        var owner = !rdd.IsShuffled ? stage
            : view.Status.Stages.Values.LastOrDefault(other => other.Rdds is [var last, ..] && last.Id == rdd.Id);
        var link = owner is null ? Html.Of($"earlier stage") : view.Link("stages", owner.Id, $"stage {owner.Id}");
        var details =
            string.Join(" · ", new[] { Amounts.Count(rdd.Partitions, "partition"), rdd.Details }.Except([""]));
        var inputs = InputsOf(rdd, rdds).ToList();
        _boxes[rdd.Id] = new Box(
            rdd.Id,
            inputs.ConvertAll(input => new Edge(input.Id, Thickness: 1.5, IsDashed: input.IsShuffled)),
            $"<h3><b title='{rdd.Name}'>{rdd.Name}</b>{link}</h3><p>{details}</p>");
        inputs.ForEach(input => Add(input, stage, rdds));
    }
}
