namespace Frames.Catalyst.Functions;

/// <summary>
/// A group of functions. It is declared when a name is first looked for in it, so that a start is quick.
/// </summary>
internal sealed class FunctionFamily(string title, Func<Function[]> declare, bool areAggregates = false)
{
    private Dictionary<string, Function[]>? _overloads;

    public string Title { get; } = title;

    public bool AreAggregates { get; } = areAggregates;

    public Function[] Functions => field ??= declare();

    public Function[]? Find(string name)
    {
        if (_overloads is null)
        {
            var overloads = new Dictionary<string, Function[]>(StringComparer.OrdinalIgnoreCase);
            foreach (var function in Functions)
            {
                foreach (var alias in function.Names)
                {
                    overloads[alias] = [.. overloads.GetValueOrDefault(alias, []), function];
                }
            }

            _overloads = overloads;
        }

        return _overloads.GetValueOrDefault(name);
    }
}
