using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Columnar.Time;
using Frames.Columnar.Types;

namespace Frames.Columnar.Tests.Values;

/// <summary>
/// Checks the calendar and the text of values against .NET's own, or by reading back what was written.
/// </summary>
public class ValueTextTests
{
    private readonly Random _random = new(2026);

    [Fact]
    public void The_calendar_agrees_with_dotnet()
    {
        for (var date = DateOnly.MinValue; date.Year < 9999; date = date.AddDays(_random.Next(1, 90)))
        {
            var days = date.DayNumber - new DateOnly(1970, 1, 1).DayNumber;

            Assert.Equal((date.Year, date.Month, date.Day), Gregorian.Split(days));
            Assert.Equal(days, Gregorian.ToDays(date.Year, date.Month, date.Day));
            Assert.Equal((ISOWeek.GetYear(date), ISOWeek.GetWeekOfYear(date)), Gregorian.IsoWeek(days));
            Assert.Equal(date.AddMonths(7).DayNumber - date.DayNumber, Gregorian.AddMonths(days, 7) - days);
        }
    }

    [Theory]
    [InlineData("UTC")]
    [InlineData("-09:30")]
    [InlineData("Australia/Lord_Howe")]
    public void Timestamps_read_back_over_their_whole_range(string id)
    {
        var (zone, pattern) = (Zone.Of(id), DateTimePattern.ForParsing("y-DDD hh:mm:ss.SSSSSS a XXXXX"));
        foreach (var instant in Longs())
        {
            var text = new Utf8Builder().AppendTimestamp(instant, zone);
            Zone.AppendOffset(text, zone.OffsetAt(instant), colons: true);

            Assert.True(DateTimeText.TryParseTimestamp(text.Written, Zone.Utc, out var plain), text.ToString());
            Assert.True(
                pattern.TryParseTimestamp(pattern.Format(new(), instant, zone).Written, Zone.Utc, out var patterned));
            Assert.Equal((instant, instant), (plain, patterned));
        }
    }

    [Fact]
    public void Intervals_read_back()
    {
        foreach (var micros in Longs())
        {
            var calendar = new CalendarInterval((int)micros, (int)(micros >> 32), micros);
            var literal = new Utf8Builder().AppendInterval(micros, DataTypes.DayTimeInterval);

            Assert.True(IntervalText.TryParse(literal.Written, DataTypes.DayTimeInterval, out var parsed));
            Assert.True(IntervalText.TryParseUnits(
                new Utf8Builder().AppendInterval(calendar).Written, out var units, out _, out _));
            Assert.Equal((micros, calendar), (parsed, units));
        }
    }

    [Fact]
    public void Doubles_read_back()
    {
        foreach (var value in Longs()
            .SelectMany(bits => new[] { BitConverter.Int64BitsToDouble(bits), bits, bits / 1e3 }))
        {
            Assert.True(NumberText.TryParseFloat(new Utf8Builder().AppendFloat(value).Written, out double parsed));
            Assert.Equal(value, parsed);
        }
    }

    [Fact]
    public void Decimals_are_rounded_half_up_as_they_are_read()
    {
        foreach (var digits in Longs())
        {
            var (exponent, precision) = (_random.Next(-25, 25), _random.Next(1, 39));
            var scale = _random.Next(precision + 1);
            var tenths =
                BigInteger.Abs(digits) * BigInteger.Pow(10, 30 + exponent + scale + 1) / BigInteger.Pow(10, 33);
            var expected = (tenths + 5) / 10 * Math.Sign(digits);
            var text = new Utf8Builder().AppendDecimal(digits, 3).Append('e').AppendNumber(exponent);

            var outcome = NumberText.ParseDecimal(text.Written, precision, scale, out var unscaled);

            var fits = BigInteger.Abs(expected) < BigInteger.Pow(10, precision);
            Assert.Equal(fits ? DecimalParse.Valid : DecimalParse.OutOfRange, outcome);
            Assert.True(!fits || expected == unscaled, $"{text} as ({precision}, {scale}) gave {unscaled}.");
        }
    }

    [Fact]
    public void Like_agrees_with_a_regular_expression()
    {
        for (var run = 0; run < 3000; run++)
        {
            var pattern = string.Concat(_random.GetItems<char>("aé%_", _random.Next(6)));
            var text = string.Concat(_random.GetItems<char>("aé", _random.Next(6)));

            var expected = Regex.IsMatch(text, $"^{pattern.Replace("%", ".*").Replace('_', '.')}$");

            Assert.True(
                expected == new LikePattern(pattern).IsMatch(Encoding.UTF8.GetBytes(text)),
                $"'{text}' LIKE '{pattern}'");
        }
    }

    private IEnumerable<long> Longs() => Enumerable.Range(0, 3000)
        .Select(_ => _random.NextInt64(long.MinValue, long.MaxValue) >> _random.Next(64))
        .Concat([long.MinValue, long.MaxValue]);
}
