namespace Frames.Columnar.Time;

/// <summary>The three-letter zone ids that Spark accepts, and the English names of common zone abbreviations.</summary>
internal static class ZoneNames
{
    /// <summary>The zone that a three-letter id stands for, or null.</summary>
    public static string? ExpandShortId(string id) => id switch
    {
        "ACT" => "Australia/Darwin",
        "AET" => "Australia/Sydney",
        "AGT" => "America/Argentina/Buenos_Aires",
        "ART" => "Africa/Cairo",
        "AST" => "America/Anchorage",
        "BET" => "America/Sao_Paulo",
        "BST" => "Asia/Dhaka",
        "CAT" => "Africa/Harare",
        "CNT" => "America/St_Johns",
        "CST" => "America/Chicago",
        "CTT" => "Asia/Shanghai",
        "EAT" => "Africa/Addis_Ababa",
        "ECT" => "Europe/Paris",
        "EST" => "-05:00",
        "HST" => "-10:00",
        "IET" => "America/Indiana/Indianapolis",
        "IST" => "Asia/Kolkata",
        "JST" => "Asia/Tokyo",
        "MIT" => "Pacific/Apia",
        "MST" => "-07:00",
        "NET" => "Asia/Yerevan",
        "NST" => "Pacific/Auckland",
        "PLT" => "Asia/Karachi",
        "PNT" => "America/Phoenix",
        "PRT" => "America/Puerto_Rico",
        "PST" => "America/Los_Angeles",
        "SST" => "Pacific/Guadalcanal",
        "VST" => "Asia/Ho_Chi_Minh",
        _ => null,
    };

    /// <summary>Abbreviations, each with its long name and a zone that uses it.</summary>
    public static IReadOnlyList<(string Abbreviation, string Name, string ZoneId)> Known { get; } =
    [
        ("UTC", "Coordinated Universal Time", "UTC"),
        ("GMT", "Greenwich Mean Time", "GMT"),
        ("PST", "Pacific Standard Time", "America/Los_Angeles"),
        ("PDT", "Pacific Daylight Time", "America/Los_Angeles"),
        ("MST", "Mountain Standard Time", "America/Denver"),
        ("MDT", "Mountain Daylight Time", "America/Denver"),
        ("CST", "Central Standard Time", "America/Chicago"),
        ("CDT", "Central Daylight Time", "America/Chicago"),
        ("EST", "Eastern Standard Time", "America/New_York"),
        ("EDT", "Eastern Daylight Time", "America/New_York"),
        ("CET", "Central European Standard Time", "Europe/Paris"),
        ("CEST", "Central European Summer Time", "Europe/Paris"),
        ("EET", "Eastern European Standard Time", "Europe/Bucharest"),
        ("EEST", "Eastern European Summer Time", "Europe/Bucharest"),
        ("BST", "British Summer Time", "Europe/London"),
        ("JST", "Japan Standard Time", "Asia/Tokyo"),
        ("KST", "Korean Standard Time", "Asia/Seoul"),
    ];

    /// <summary>The long name of an abbreviation, or the zone's id where none is known.</summary>
    public static string LongName(string abbreviation, Zone zone) =>
        Known.FirstOrDefault(known => known.Abbreviation == abbreviation
            && (abbreviation != "CST" || zone.Id.StartsWith("America", StringComparison.Ordinal))).Name ?? zone.Id;
}
