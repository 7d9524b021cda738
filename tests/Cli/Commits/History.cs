using System.Collections.Immutable;

namespace Frames.Cli.Tests.Commits;

/// <summary>The rows that one write put into one partition.</summary>
internal readonly record struct Piece(int Write, int Key);

/// <summary>A statement that one client ran, between two instants.</summary>
/// <param name="Sql">Its text.</param>
/// <param name="Apply">The table after it, given the table before, or null if it cannot have run on that table.</param>
internal sealed record Operation(string Sql, Func<ImmutableHashSet<Piece>, ImmutableHashSet<Piece>?> Apply)
{
    public long Start { get; init; }

    public long End { get; init; }

    /// <summary>Whether its process died before it answered, so that it may or may not have taken effect.</summary>
    public bool IsInDoubt { get; init; }
}

/// <summary>
/// Searches for one order of all clients' operations that explains every read, and in which an operation that ended
/// before another began comes first. This is Wing and Gong's test of linearizability.
/// </summary>
internal static class History
{
    /// <summary>Null if there is such an order, and else the operations at which the longest attempt ended.</summary>
    public static string? FindFault(IReadOnlyList<IReadOnlyList<Operation>> clients)
    {
        HashSet<string> seen = [];
        var furthest = (Done: new int[clients.Count], Table: ImmutableHashSet<Piece>.Empty);
        for (var pending = new Stack<(int[] Done, ImmutableHashSet<Piece> Table)>([furthest]);
            pending.TryPop(out var state);)
        {
            var next = NextOf(state.Done);
            if (next.Count == 0)
            {
                return null;
            }

            furthest = state.Done.Sum() > furthest.Done.Sum() ? state : furthest;
            var deadline = next.Min(choice => choice.Operation.End);
            foreach (var (client, operation) in next.Where(choice => choice.Operation.Start <= deadline))
            {
                int[] done = [.. state.Done];
                done[client]++;
                foreach (var table in new[] { operation.Apply(state.Table), operation.IsInDoubt ? state.Table : null })
                {
                    if (table is not null && seen.Add($"{string.Join(',', done)} {Show(table)}"))
                    {
                        pending.Push((done, table));
                    }
                }
            }
        }

        return $"No order goes on from the table {Show(furthest.Table)} with:\n"
            + string.Join('\n', NextOf(furthest.Done).Select(choice => choice.Operation.Sql));

        List<(int Client, Operation Operation)> NextOf(int[] done) =>
            [.. clients.Index().Where(one => done[one.Index] < one.Item.Count)
                .Select(one => (one.Index, one.Item[done[one.Index]]))];
    }

    public static string Show(IEnumerable<Piece> table) =>
        string.Join(' ', table.Select(piece => $"{piece.Write}/{piece.Key}").Order(StringComparer.Ordinal));
}
