using Frames.Core;

namespace Frames.Columnar.Options;

/// <summary>
/// The options of one read, write or call of a function. As in Spark, the case of their names does not matter.
/// </summary>
internal sealed class FormatOptions
{
    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);

    public FormatOptions(IEnumerable<KeyValuePair<string, string>> values, FramesConf conf)
    {
        Conf = conf;
        foreach (var (key, value) in values)
        {
            _values[key] = value;
        }
    }

    public FramesConf Conf { get; }

    public IReadOnlyDictionary<string, string> Values => _values;

    /// <summary>An option's value, or null if it is not set.</summary>
    public T? Get<T>(Option<T> option) => Find(option) is { } given ? option.Parse(given) : default;

    public GivenOption? Find(Option option) =>
        option.Names.FirstOrDefault(_values.ContainsKey) is { } name ? new GivenOption(name, _values[name]) : null;

    /// <summary>Refuses bad values, and warns of each option that is not known or not heeded.</summary>
    /// <param name="user">The format or function that is given the options.</param>
    /// <param name="known">All that it takes, whether it reads or writes: a table keeps one set for both.</param>
    public void Check(string user, IReadOnlyList<Option> known)
    {
        foreach (var name in _values.Keys.Except(known.SelectMany(option => option.Names), _values.Comparer))
        {
            Conf.Warnings.Once($"The option {name} is ignored: {user} has none of that name.");
        }

        foreach (var option in known)
        {
            option.Check(this);
        }
    }

    /// <summary>The error for an option that is missing, or whose value does not fit the others.</summary>
    public FramesException Invalid(Option option, string expected) =>
        (Find(option) ?? new GivenOption(option.Names[0], "")).Invalid(expected);
}
