using Frames.Core.Configuration;
using Frames.Core.Events;

namespace Frames.Sql.Execution;

/// <summary>
/// Tells a context's monitor about one run of a query: its jobs, its operators and what they measured.
/// </summary>
internal sealed class QueryTrace : IDisposable
{
    private const int LongestDetails = 2000;
    private const int LongestStatement = 20_000;

    private readonly ListenerBus _events;
    private readonly int _id;
    private readonly int? _outer;
    private readonly Dictionary<Operator, int> _numbers = [];
    private readonly List<(Operator Operator, GraphNode Node)> _operators = [];

    public QueryTrace(FramesContext context, string? statement)
    {
        (_events, _id) = (context.Events, context.Events.NextQueryId());
        (_outer, _events.CurrentQuery.Value) = (_events.CurrentQuery.Value, _id);
        Description = _events.JobDescription.Value
            ?? (statement is null || Secrets.IsSecret(statement) ? null : Cut(statement.Trim(), LongestStatement));
    }

    /// <summary>The user's name for the query, or else its SQL, unless that may hold a secret.</summary>
    public string? Description { get; }

    /// <summary>
    /// Notes an operator that starts to run. One that is new is the root of the query or of a subquery.
    /// </summary>
    public void Add(Operator started)
    {
        if (_numbers.ContainsKey(started))
        {
            return;
        }

        // Subqueries run first, so the latest root goes in front.
        List<Operator> added = [];
        Stack<Operator> pending = new([started]);
        while (pending.TryPop(out var next))
        {
            if (_numbers.TryAdd(next, _numbers.Count))
            {
                added.Add(next);
                next.Inputs.ToList().ForEach(pending.Push);
            }
        }

        _operators.InsertRange(0, added.Select(each => (each, Describe(each))));
        Post(hasEnded: false);
    }

    public void Dispose()
    {
        _events.CurrentQuery.Value = _outer;
        Post(hasEnded: true);
    }

    private static string Cut(string text, int length) => text[..Math.Min(text.Length, length)];

    private void Post(bool hasEnded) => _events.Post(new QueryUpdated(
        _id,
        Description,
        _operators.ConvertAll(each => each.Node with { Totals = each.Operator.Metrics?.Totals }),
        hasEnded));

    private GraphNode Describe(Operator node) =>
        new(_numbers[node], node.Name, Cut(node.Details, LongestDetails), [.. node.Inputs.Select(i => _numbers[i])]);
}
