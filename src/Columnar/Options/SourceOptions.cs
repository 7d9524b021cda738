using Frames.Columnar.Time;

namespace Frames.Columnar.Options;

/// <summary>The options that every format of files has. As in Spark, its functions take them too.</summary>
internal static class SourceOptions
{
    public static readonly Option<Zone?> TimeZone = new(["timeZone"], given => Zone.Of(given.Text));
    public static readonly Option<bool?> IgnoreCorruptFiles = Option.Flag("ignoreCorruptFiles");
    public static readonly Option<bool?> IgnoreMissingFiles = Option.Flag("ignoreMissingFiles");

    public static readonly Option[] All = [TimeZone, IgnoreCorruptFiles, IgnoreMissingFiles];

    /// <summary>The zone of times that name none: the option's, or else the session's.</summary>
    public static Zone ZoneOf(FormatOptions options) => options.Get(TimeZone) ?? SessionZone.Of(options.Conf);
}
