using System.Globalization;
using System.Text;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Columnar.Time;
using Frames.Columnar.Vectors;
using NodaTime;

namespace Frames.Columnar.Tests.Values;

/// <summary>
/// Checks the quick ways for usual numbers and dates against .NET's or the general ones. A leading space takes a text
/// off the quick way, and an empty section does that to a pattern.
/// </summary>
public class ShortcutTests
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private readonly Random _random = new(2026);

    [Fact]
    public void The_shortest_digits_of_a_double_are_dotnets()
    {
        var found = 0;
        for (var i = 0; i < 200_000; i++)
        {
            var near = double.Parse($"{Number(17)}e{_random.Next(-19, 3)}", Invariant);
            var value = Pick(near, Math.BitIncrement(near), near / 3, Math.ScaleB(Pick(1, -3), _random.Next(-12, 52)));
            if (DoubleDigits.TryShortest(value, out var digits, out var scale))
            {
                found++;
                Assert.Equal(Exact(value.ToString("R", Invariant)), Exact($"{digits}e{-scale}"));
                Assert.True(digits == 0 || digits % 10 != 0);
            }
        }

        Assert.InRange(found, 100_000, 200_000);

        static decimal Exact(string text) => decimal.Parse(text, NumberStyles.Float, Invariant);
    }

    [Fact]
    public void A_decimal_becomes_the_nearest_double_or_float()
    {
        for (var i = 0; i < 100_000; i++)
        {
            // Half of them lie at a tie between two doubles, or just beside it.
            var scale = _random.Next(i % 2 == 0 ? 39 : 20);
            var unscaled = i % 2 == 0
                ? Int128.Parse(Number(38), Invariant)
                : ((1L << 53) + 2 * _random.NextInt64(1L << 50) + 1) * DecimalMath.PowerOfTen(scale) + Pick(-1, 0, 1);
            var text = $"{unscaled}e-{scale}";

            Assert.Equal(double.Parse(text, Invariant), NumberText.ToFloat<double>(unscaled, scale));
            Assert.Equal(float.Parse(text, Invariant), NumberText.ToFloat<float>(unscaled, scale));
        }
    }

    [Fact]
    public void Plain_numbers_are_read_as_any_others()
    {
        for (var i = 0; i < 100_000; i++)
        {
            var text = Damaged(Pick(Number(20), $"{Number(11)}.{Number(11).TrimStart('-')}"), "0.-e ");
            var (precision, scale) = Pick((5, 2), (18, 6), (38, 18), (19, 0), (3, 3));

            Assert.Equal(Read(" " + text), Read(text));

            object Read(string given)
            {
                var bytes = Encoding.UTF8.GetBytes(given);
                var outcome = NumberText.ParseDecimal(bytes, precision, scale, out var unscaled);
                return (
                    text,
                    NumberText.TryParseInteger(bytes, allowFraction: false, out var whole) ? whole : (long?)null,
                    NumberText.TryParseFloat(bytes, out double wide) ? wide.ToString(Invariant) : null,
                    NumberText.TryParseFloat(bytes, out float narrow) ? narrow.ToString(Invariant) : null,
                    outcome,
                    outcome == DecimalParse.Valid ? unscaled : 0);
            }
        }
    }

    [Fact]
    public void Integers_and_decimals_are_written_with_all_their_digits()
    {
        for (var i = 0; i < 20_000; i++)
        {
            var value = Pick(long.Parse(Number(18), Invariant), long.MinValue, long.MaxValue, 10, 999);
            var (digits, scale) = (_random.Next(1, 22), (byte)_random.Next(22));
            var exact = (decimal)value * new decimal(1, 0, 0, false, scale);

            Assert.Equal(value.ToString($"D{digits}", Invariant), $"{new Utf8Builder().AppendNumber(value, digits)}");
            Assert.Equal(exact.ToString($"F{scale}", Invariant), $"{new Utf8Builder().AppendDecimal(value, scale)}");
        }
    }

    [Theory]
    [InlineData("yyyy-MM-dd HH:mm:ss")]
    [InlineData("yyyy-MM-dd'T'HH:mm:ss.SSS")]
    [InlineData("yyyy-MM-dd")]
    [InlineData("dd/MM/yyyy HH:mm")]
    [InlineData("yyyyMMddHHmmss")]
    [InlineData("yyyyMMddHHmmssSSS")]
    [InlineData("ddMMyyyy'1'")]
    [InlineData("MM'é'dd ss.SSSSSS")]
    public void A_fixed_layout_reads_and_writes_as_its_pattern(string source)
    {
        var (quick, general) = (DateTimePattern.ForParsing(source), DateTimePattern.ForParsing(source + "[]"));
        for (var i = 0; i < 5000; i++)
        {
            var instant = _random.NextInt64(-800_000 * Micros.PerDay, 3_000_000 * Micros.PerDay);
            var written = general.Format(new(), instant, Zone.Utc).ToString();
            var text = Encoding.UTF8.GetBytes(Damaged(written + Pick("", "", "Z", ".5 +01:00"), "0369:/t "));

            Assert.Equal(written, quick.Format(new(), instant, Zone.Utc).ToString());
            Assert.Equal(Read(general), Read(quick));
            Assert.Equal(Cast([(byte)' ', .. text]), Cast(text));

            long? Read(DateTimePattern by) => by.TryParseTimestamp(text, Zone.Utc, out var read) ? read : null;
        }

        static (long?, int?) Cast(byte[] text) => (
            DateTimeText.TryParseTimestamp(text, Zone.Utc, out var instant) ? instant : null,
            DateTimeText.TryParseDate(text, out var days) ? days : null);
    }

    [Theory]
    [InlineData("America/Los_Angeles")]
    [InlineData("Africa/Casablanca")]
    [InlineData("Pacific/Apia")]
    public void A_region_remembers_the_right_offsets(string id)
    {
        var (zone, rules) = (Zone.Of(id), DateTimeZoneProviders.Tzdb[id]);
        for (var i = 0; i < 50_000; i++)
        {
            var years = Pick(60, 390);
            var instant = _random.NextInt64(-years * 365 * Micros.PerDay, 3 * years * 365 * Micros.PerDay);
            var local = instant + rules.GetUtcOffset(Instant.FromUnixTimeTicks(10 * instant)).Seconds * 1_000_000L;

            Assert.Equal((Micros.ToDays(local), Micros.Since(local, Micros.PerDay)), zone.Split(instant));
        }
    }

    [Fact]
    public void Texts_built_in_an_arena_stay_as_they_were_taken()
    {
        for (var run = 0; run < 100; run++)
        {
            using var arena = new Arena();
            var builder = new Utf8Builder(arena);
            var taken = Enumerable.Range(0, 60).Select(_ => Build(builder, arena)).ToList();

            Assert.All(taken, text => Assert.Equal(text.Bytes, text.View.Span.ToArray()));
            Assert.All(taken, text => Assert.Equal(arena.Copy(text.Bytes), text.View));
        }

        (byte[] Bytes, StringView View) Build(Utf8Builder builder, Arena arena)
        {
            var bytes = new byte[_random.Next(Pick(14, 14, 100, 3000, _random.Next(20) == 0 ? 50_000 : 1))];
            _random.NextBytes(bytes);
            var cut = _random.Next(bytes.Length + 1);
            return (bytes, builder.Append(bytes.AsSpan(..cut)).Append(bytes.AsSpan(cut..)).TakeView(arena));
        }
    }

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private string Number(int mostDigits) =>
        Pick("", "-") + _random.GetString(Pick("0123456789", "09", "059"), _random.Next(1, mostDigits + 1));

    /// <summary>The text, which half the time has one character replaced.</summary>
    private string Damaged(string text, string replacements)
    {
        var index = _random.Next(2 * text.Length);
        return index < text.Length ? text[..index] + _random.GetString(replacements, 1) + text[(index + 1)..] : text;
    }
}
