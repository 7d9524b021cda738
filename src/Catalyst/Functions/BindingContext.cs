using Frames.Columnar.Time;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Functions;

/// <summary>What functions and casts may know of the session. One is made for each statement.</summary>
internal sealed class BindingContext(FramesConf conf)
{
    public static readonly Setting<bool> AnsiEnabled = Setting.Boolean(
        "spark.sql.ansi.enabled", true, "Whether overflow, division by zero and bad casts are errors, and not nulls.");

    public FramesConf Conf { get; } = conf;

    public bool Ansi { get; } = conf.Get(AnsiEnabled);

    /// <summary>
    /// The session's zone. Only expressions that need it ask, since a region's rules are slow to load.
    /// </summary>
    public Zone Zone => field ??= SessionZone.Of(Conf);

    /// <summary>The type that the word TIMESTAMP stands for.</summary>
    public DataType TimestampType => DefaultTimestamp.Of(Conf);

    /// <summary>The instant at which the statement started.</summary>
    public long Now { get; init; } = DateTimeText.Now();

    public string CurrentCatalog { get; init; } = "spark_catalog";

    public string CurrentDatabase { get; init; } = "default";

    /// <summary>The zone whose clock a type's values are read on: the session's for instants, else UTC.</summary>
    public Zone ZoneOf(params Seq<DataType> types) =>
        types.Any(type => type.Contains(inner => inner is Columnar.Types.TimestampType or VariantType))
            ? Zone
            : Zone.Utc;

    /// <summary>Binds a built-in function, or an operator by its symbol.</summary>
    public Expression Call(string name, params Seq<Expression> arguments) =>
        FunctionRegistry.Bind(new(name, arguments), this);
}
