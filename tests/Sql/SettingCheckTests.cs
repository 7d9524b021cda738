using Frames.Columnar.Time;
using Frames.Core;

namespace Frames.Sql.Tests;

public sealed class SettingCheckTests
{
    [Theory]
    [InlineData("spark.sql.legacy.charVarcharAsString", "true", 1)]
    [InlineData("spark.sql.legacy.charVarcharAsString", "FALSE", 0)]
    [InlineData("spark.sql.legacy.parquet.int96RebaseModeInRead", "LEGACY", 1)]
    [InlineData("spark.sql.extensions", "some.Extension", 1)]
    [InlineData("spark.sql.ansi.enable", "false", 1)]
    [InlineData("spark.sql.ansi.enabled", "false", 0)]
    [InlineData("spark.sql.adaptive.enabled", "false", 0)]
    [InlineData("spark.sql.codegen.maxFields", "7", 0)]
    [InlineData("my.own.setting", "7", 0)]
    public void A_setting_that_is_not_heeded_warns_once(string key, string value, int count)
    {
        using var scratch = new ScratchSession();
        List<string> warnings = [];
        scratch.Session.Conf.Warnings.Output = warnings.Add;

        scratch.Session.Conf.Set(key, value);
        scratch.Session.Sql($"SET {key} = {value}");

        Assert.Equal(count, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(key, warning, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("spark.sql.ansi.enabled")]
    [InlineData("spark.sql.session.timeZone")]
    [InlineData("spark.sql.parquet.compression.codec")]
    [InlineData("spark.sql.crossJoin.enabled")]
    [InlineData("spark.sql.cbo.enabled")]
    public void A_bad_value_is_refused_however_it_is_set(string key)
    {
        using var scratch = new ScratchSession();
        var before = scratch.Session.Conf.Get(key);

        Assert.All<Action>(
            [
                () => FramesSession.Builder().Config(key, "perhaps").GetOrCreate().Dispose(),
                () => scratch.Session.Conf.Set(key, "perhaps"),
                () => scratch.Session.Sql($"SET {key} = perhaps"),
            ],
            set => Assert.StartsWith(
                "INVALID_CONF_VALUE", Assert.Throws<FramesException>(set).ErrorClass, StringComparison.Ordinal));
        Assert.Equal(before, scratch.Session.Conf.Get(key));
    }

    [Fact]
    public void A_machine_zone_with_a_Windows_id_keeps_daylight_saving()
    {
        var zone = SessionZone.Of(
            TimeZoneInfo.CreateCustomTimeZone("Pacific Standard Time", TimeSpan.FromHours(-8), null, null));

        Assert.Equal((-8 * 3600, -7 * 3600), (zone.OffsetAt(0), zone.OffsetAt(182 * Micros.PerDay)));
    }
}
