using Frames.Core;
using Frames.Core.Configuration;
using NodaTime.TimeZones;

namespace Frames.Columnar.Time;

/// <summary>The time zone of a session, which expressions and file formats share.</summary>
internal static class SessionZone
{
    public static readonly Setting<string> Id = new(
        "spark.sql.session.timeZone",
        "",
        "a region, an offset or a Windows time zone id",
        "The zone in which timestamps are read and shown. Empty means the machine's.",
        id => id.Length == 0 || Find(id) is not null ? id : throw new FramesException(
            "INVALID_CONF_VALUE.TIME_ZONE",
            $"'{id}' is no time zone. Give a region such as Europe/Paris, or an offset."));

    public static Zone Of(FramesConf conf) =>
        conf.Get(Id) is { Length: > 0 } id ? Find(id)! : Of(TimeZoneInfo.Local, conf.Warnings);

    /// <summary>The rules of a zone of the operating system, or else its present offset.</summary>
    public static Zone Of(TimeZoneInfo system, Warnings? warnings = null)
    {
        if (Find(system.Id) is { } known)
        {
            return known;
        }

        var present = Zone.OfOffset((int)system.GetUtcOffset(DateTime.UtcNow).TotalSeconds);
        if (system.SupportsDaylightSavingTime)
        {
            warnings?.Once($"The machine's time zone '{system.Id}' is unknown, so {present} is used. Set {Id.Key}.");
        }

        return present;
    }

    private static Zone? Find(string id) => Zone.TryFind(id, out var zone)
        || (TzdbDateTimeZoneSource.Default.WindowsToTzdbIds.TryGetValue(id, out var region)
            && Zone.TryFind(region, out zone))
        ? zone
        : null;
}
