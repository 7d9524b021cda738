using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Core.Configuration;
using Frames.Core.Events;

namespace Frames.Sql.Execution;

/// <summary>
/// Tells a context's monitor about one run of a query: its jobs, its operators and what they measured. A key can reach
/// a cipher from any part of a query, so one that has a cipher is private: none of its text or expressions is told.
/// </summary>
internal sealed class QueryTrace : IDisposable
{
    private const int LongestDetails = 2000;
    private const int LongestStatement = 20_000;

    private readonly Lock _gate = new();
    private readonly ListenerBus _events;
    private readonly int _id;
    private readonly bool _isPrivate;
    private readonly int? _outer;
    private readonly Dictionary<Operator, int> _numbers = [];
    private readonly List<(Operator Operator, GraphNode Node)> _operators = [];

    /// <param name="context">The context.</param>
    /// <param name="plan">The query, before constants are folded.</param>
    /// <param name="statement">Its SQL. <see cref="Secrets.Mask"/> makes it private.</param>
    public QueryTrace(FramesContext context, Plan? plan, string? statement)
    {
        _isPrivate = statement == Secrets.Mask || Secrets.NamesCipher(statement ?? "")
            || (plan is not null && HasCipher(plan, new(ReferenceEqualityComparer.Instance)));
        (_events, _id) = (context.Events, context.Events.NextQueryId());
        (_outer, _events.CurrentQuery.Value) = (_events.CurrentQuery.Value, _id);
        var name = _events.JobDescription.Value
            ?? (statement is null || _isPrivate || Secrets.IsSecret(statement) ? null : statement.Trim());
        Description = name is null ? null : Shown(name, LongestStatement);
    }

    /// <summary>The user's name for the query, or else its SQL, unless that may hold a secret.</summary>
    public string? Description { get; }

    /// <summary>
    /// Notes an operator that starts to run. One that is new is the root of the query or of a subquery.
    /// </summary>
    public void Add(Operator started)
    {
        // Branches of a query run side by side.
        using var locked = _gate.EnterScope();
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

    private static bool HasCipher(Plan plan, HashSet<Plan> seen) => seen.Add(plan) && plan.NodesWithSubqueries().Any(
        node => node is PlanReference reference
            ? HasCipher(reference.Definition.Plan, seen)
            : node.Expressions.Any(expression =>
                expression.Contains(part => part is Call call && Secrets.NamesCipher(call.Function.Name))));

    private static string Shown(string text, int length) =>
        Secrets.Scrub(text) is var scrubbed && scrubbed.Length > length ? scrubbed[..length] : scrubbed;

    private void Post(bool hasEnded) => _events.Post(new QueryUpdated(
        _id,
        Description,
        _operators.ConvertAll(each => each.Node with { Totals = each.Operator.Metrics?.Totals }),
        hasEnded)
    { IsPrivate = _isPrivate });

    private GraphNode Describe(Operator node) => new(
        _numbers[node],
        node.Name,
        _isPrivate ? Secrets.Mask : Shown(node.Details, LongestDetails),
        [.. node.Inputs.Select(input => _numbers[input])]);
}
