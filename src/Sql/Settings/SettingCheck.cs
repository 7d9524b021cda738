using System.Reflection;
using Frames.Catalyst.Analysis;
using Frames.Catalyst.Functions;
using Frames.Columnar.Time;
using Frames.Core.Configuration;
using Frames.Formats;
using Frames.Sql.Catalog;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Settings;

/// <summary>Sees that no <c>spark.sql.*</c> setting which could change a result is ignored in silence.</summary>
internal static class SettingCheck
{
    private const string Prefix = "spark.sql.";

    /// <summary>Every setting that the engine declares. Each is a static field beside the code that reads it.</summary>
    public static Lazy<Dictionary<string, Setting>> Declared { get; } = new(() =>
        new[] { typeof(FramesConf), typeof(SessionZone), typeof(Analyzer), typeof(DataSources), typeof(FramesSession) }
            .SelectMany(type => type.Assembly.GetTypes())
            .SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
            .Where(member =>
                member.FieldType.IsSubclassOf(typeof(Setting)) && !member.DeclaringType!.ContainsGenericParameters)
            .Select(member => member.GetValue(null)).OfType<Setting>()
            .DistinctBy(setting => setting.Key).ToDictionary(setting => setting.Key));

    /// <summary>The declaration of a key. The usual ones are found without the search, which delays a start.</summary>
    public static Setting? Find(string key) =>
        Array.Find<Setting>(
            [SessionZone.Id, BindingContext.AnsiEnabled, SessionCatalog.WarehouseFolder, Exchange.MostPartitions],
            usual => usual.Key == key)
        ?? Declared.Value.GetValueOrDefault(key);

    /// <summary>The warning that a value deserves, if any.</summary>
    /// <exception cref="FramesException">The setting cannot have that value.</exception>
    public static string? Judge(string key, string value)
    {
        if (!key.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        if (Find(key) is { } declared)
        {
            declared.Validate(value);
            return null;
        }

        var name = key.StartsWith(Prefix, StringComparison.Ordinal) ? key[Prefix.Length..] : key;
        if (SparkSettings.Renamed.TryGetValue(name, out var successor))
        {
            return $"The setting {key} is ignored. Spark 4 and Frames know it as {Prefix}{successor}.";
        }

        if (SparkSettings.Fixed.TryGetValue(name, out var values))
        {
            RequireOneOf(key, value, values);
            return value.Trim().Equals(values[0], StringComparison.OrdinalIgnoreCase)
                ? null
                : $"The setting {key} is ignored: Frames behaves as if it were "
                    + (values[0].Length > 0 ? $"{values[0]}." : "not set.");
        }

        if (SparkSettings.FindTuning(name) is { } allowed)
        {
            RequireOneOf(key, value, allowed);
            return null;
        }

        return $"The setting {key} is unknown to Frames, and is ignored.";
    }

    private static void RequireOneOf(string key, string value, string[] values)
    {
        if (values.Length > 1 && !values.Contains(value.Trim(), StringComparer.OrdinalIgnoreCase))
        {
            throw new FramesException(
                "INVALID_CONF_VALUE", $"The value '{value}' of {key} is not one of {string.Join(", ", values)}.");
        }
    }
}
