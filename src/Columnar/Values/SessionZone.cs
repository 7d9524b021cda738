using Frames.Core;
using Frames.Core.Configuration;

namespace Frames.Columnar.Values;

/// <summary>The time zone of a session, which expressions and file formats share.</summary>
internal static class SessionZone
{
    public static readonly Setting<string> Id = Setting.Text(
        "spark.sql.session.timeZone",
        "",
        "The zone in which timestamps are read and shown. Empty means the machine's.");

    public static Zone Of(FramesConf conf) => conf.Get(Id) is { Length: > 0 } id ? Zone.Of(id)
        : Zone.TryFind(TimeZoneInfo.Local.Id, out var local) ? local
        : Zone.OfOffset((int)TimeZoneInfo.Local.GetUtcOffset(DateTime.UtcNow).TotalSeconds);
}
