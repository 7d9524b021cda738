using Frames.Columnar.Kernels;
using Frames.Columnar.Sources;
using Frames.Columnar.Time;

namespace Frames.Formats.Tests;

public sealed class ParquetCalendarTests
{
    private const string Version = "'org.apache.spark.version'";
    private const string Marked = $"{Version}: '3.5.1', 'org.apache.spark.legacyDateTime': ''";

    // The Julian 1000-01-01 is the Gregorian 1000-01-06.
    private static readonly int Meant = Day(1000, 1, 1);
    private static readonly int Stored = Day(1000, 1, 6);

    [Theory]
    [InlineData(Marked, "datetimeRebaseMode=CORRECTED", true)]
    [InlineData($"{Version}: '2.4.8'", "datetimeRebaseMode=EXCEPTION", true)]
    [InlineData($"{Version}: '3.0.0'", "datetimeRebaseMode=LEGACY", false)]
    [InlineData($"{Version}: '3.5.1', 'org.apache.spark.legacyINT96': ''", "int96RebaseMode=LEGACY", false)]
    [InlineData("other: 'writer'", "datetimeRebaseMode=legacy", true)]
    [InlineData("other: 'writer'", "int96RebaseMode=LEGACY", false)]
    public void The_footer_decides_the_calendar_and_else_the_option(string footer, string option, bool isRebased)
    {
        using var scratch = new Scratch();
        var path = Save(scratch, "SELECT d, [{'d': d}, NULL] AS l FROM (SELECT DATE '1000-01-06' AS d)", footer);

        var day = isRebased ? Meant : Stored;
        Scratch.AssertSame(
            [[day, new object?[] { new object?[] { day }, null }]], scratch.Read(scratch.Open(path, options: option)));
    }

    [Fact]
    public void Bounds_and_Bloom_filters_do_not_rule_out_a_rebased_value()
    {
        using var scratch = new Scratch();
        var table = scratch.Open(
            Save(scratch, "SELECT DATE '1000-01-06' + (i % 2 * 400000)::INT FROM range(5000) t(i)", Marked));

        var rows = scratch.Read(table, new SourceFilter.Compare(0, ComparisonKind.Equal, Meant));

        Assert.Equal(2500, rows.Count(row => row[0]!.Equals(Meant)));
    }

    [Fact]
    public void A_timestamp_keeps_its_reading_on_the_clock_of_its_writer()
    {
        using var scratch = new Scratch();
        var path = Save(
            scratch,
            "SELECT t::TIMESTAMPTZ AS instant, t::TIMESTAMP AS wall FROM "
                + "(VALUES ('1000-01-06 08:00:00+00'), ('1880-06-01 08:00:00+00'), ('1900-01-01 00:00:00+00')) v(t)",
            $"{Marked}, 'org.apache.spark.timeZone': 'America/Los_Angeles'");

        // Midnight is 8 hours behind UTC in the old library, and 7:52:58 by the city's mean time.
        var (old, mean) = (8 * Micros.PerHour, (7 * 3600 + 52 * 60 + 58) * Micros.PerSecond);
        Scratch.AssertSame(
            [
                [Micros.FromDays(Meant, mean), Micros.FromDays(Stored, old)],
                [Micros.FromDays(Day(1880, 6, 1), mean), Micros.FromDays(Day(1880, 6, 1), old)],
                [HybridCalendar.FirstSharedInstant, Micros.FromDays(Day(1900, 1, 1))],
            ],
            scratch.Read(scratch.Open(path)));
    }

    [Fact]
    public void An_ancient_value_can_be_refused()
    {
        using var scratch = new Scratch(
            "spark.sql.legacy.parquet.datetimeRebaseModeInRead=EXCEPTION",
            "spark.sql.parquet.datetimeRebaseModeInWrite=EXCEPTION");
        var path = Save(scratch, "SELECT DATE '1582-10-14'", "other: 'writer'");
        var schema = new StructType(new StructField("d", DataTypes.Date));

        Assert.EndsWith(
            "READ_ANCIENT_DATETIME",
            Assert.Throws<FramesException>(() => scratch.Read(scratch.Open(path))).ErrorClass,
            StringComparison.Ordinal);
        Assert.EndsWith(
            "WRITE_ANCIENT_DATETIME",
            Assert.Throws<FramesException>(() => scratch.Write("w", "parquet", schema, [[Meant]])).ErrorClass,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("INT96", "LEGACY", "1000-01-06 00:00:00.001")]
    [InlineData("TIMESTAMP_MICROS", "LEGACY", "1000-01-06 00:00:00.001")]
    [InlineData("TIMESTAMP_MILLIS", "LEGACY", "1000-01-06 00:00:00.001")]
    [InlineData("INT96", "CORRECTED", "1000-01-01 00:00:00.001")]
    public void What_is_written_in_a_calendar_is_marked_and_read_back(string form, string mode, string stored)
    {
        using var scratch = new Scratch(
            $"spark.sql.parquet.outputTimestampType={form}",
            $"spark.sql.parquet.datetimeRebaseModeInWrite={mode}",
            $"spark.sql.parquet.int96RebaseModeInWrite={mode}",
            "spark.sql.parquet.int96RebaseModeInRead=LEGACY");
        var schema = new StructType(new("t", DataTypes.Timestamp), new("d", new ArrayType(DataTypes.Date)));
        var rows = Enumerable.Range(0, 90)
            .Select(i => new object?[] { i % 3 == 2 ? null : Micros.FromDays(i % 3 == 0 ? Meant : 9, 1000), Days(i) })
            .ToList();

        var path = scratch.Write("t.parquet", "parquet", schema, rows);

        Scratch.AssertSame(rows, scratch.Read(scratch.Open(path)));
        Assert.Equal(stored, Scratch.DuckDb($"SELECT make_timestamp(min(epoch_us(t)))::VARCHAR FROM '{path}'")[0][0]);

        static object?[] Days(int i) => [Meant + i, null];
    }

    [Fact]
    public void Settings_change_the_types_of_other_writers()
    {
        using var scratch = new Scratch(
            "spark.sql.parquet.binaryAsString=true",
            "spark.sql.parquet.inferTimestampNTZ.enabled=false",
            "spark.sql.legacy.parquet.nanosAsLong=true");
        var table = scratch.Open(Save(
            scratch,
            "SELECT 'a'::BLOB, TIMESTAMP '1970-01-01', TIMESTAMP_NS '1970-01-01 00:00:01'",
            "other: 'writer'"));

        Assert.Equal([DataTypes.String, DataTypes.Timestamp, DataTypes.Long], table.Schema.ChildTypes.ToArray());
        Scratch.AssertSame([["a", 0L, 1_000_000_000L]], scratch.Read(table));
    }

    [Fact]
    public void The_hybrid_calendar_agrees_with_the_Julian_one_of_the_framework()
    {
        var julian = new System.Globalization.JulianCalendar();
        for (var days = Day(1, 1, 1); days < HybridCalendar.FirstSharedDay; days += 13)
        {
            var time = DateTime.UnixEpoch.AddDays(days);
            var date = (julian.GetYear(time), julian.GetMonth(time), julian.GetDayOfMonth(time));

            Assert.Equal(date, HybridCalendar.Split(days));
            Assert.Equal(days, HybridCalendar.ToDays(date.Item1, date.Item2, date.Item3));
        }
    }

    private static int Day(int year, int month, int day) => (int)Gregorian.ToDays(year, month, day);

    private static string Save(Scratch scratch, string query, string footer)
    {
        var path = scratch.PathOf("t.parquet");
        Scratch.DuckDb($"COPY ({query}) TO '{path}' (KV_METADATA {{{footer}}})");
        return path;
    }
}
