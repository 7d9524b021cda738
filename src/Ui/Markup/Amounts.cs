using static System.FormattableString;

namespace Frames.Ui.Markup;

/// <summary>How numbers and times are written for a person.</summary>
internal static class Amounts
{
    private const string Nothing = "–";

    private static readonly string[] Units = ["B", "KiB", "MiB", "GiB", "TiB"];

    public static string Count(double count) => Invariant($"{count:N0}");

    public static string Count(double count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Time(DateTimeOffset time) => Invariant($"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss}");

    public static string Duration(double milliseconds) => milliseconds switch
    {
        <= 0 => "0 ms",
        < 0.1 => Invariant($"{milliseconds * 1000:0} µs"),
        < 1 => Invariant($"{milliseconds:0.##} ms"),
        < 10 => Invariant($"{milliseconds:0.#} ms"),
        < 999.5 => Invariant($"{milliseconds:0} ms"),
        < 10_000 => Invariant($"{milliseconds / 1000:0.00} s"),
        < 120_000 => Invariant($"{milliseconds / 1000:0.0} s"),
        < 7_200_000 => Invariant($"{milliseconds / 60_000:0.0} min"),
        _ => Invariant($"{milliseconds / 3_600_000:0.0} h"),
    };

    public static string Bytes(double bytes)
    {
        var power = Math.Min(Units.Length - 1, (int)Math.Log2(Math.Max(1, bytes)) / 10);
        var amount = bytes / Math.Pow(1024, power);
        return bytes < 1 ? Nothing : Invariant($"{Math.Round(amount, amount < 100 ? 1 : 0)} {Units[power]}");
    }
}
