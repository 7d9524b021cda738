using System.Text.RegularExpressions;
using Frames.Cluster.Submission;

namespace Frames.Cli.Commands;

/// <summary>Reads settings in the form of <c>spark-defaults.conf</c>.</summary>
internal static class PropertiesFile
{
    /// <summary>
    /// The <c>spark-defaults.conf</c> in the folder that the environment names, or null if there is none.
    /// </summary>
    public static string? FindDefault()
    {
        string?[] folders =
        [
            Environment.GetEnvironmentVariable("FRAMES_CONF_DIR"),
            Environment.GetEnvironmentVariable("SPARK_CONF_DIR"),
            Environment.GetEnvironmentVariable("SPARK_HOME") is { } home ? Path.Combine(home, "conf") : null,
        ];
        return folders.OfType<string>().Select(folder => Path.Combine(folder, "spark-defaults.conf"))
            .FirstOrDefault(File.Exists);
    }

    /// <summary>
    /// Each line has a key, then spaces, = or :, and then the value. A line that starts with # or ! is a comment, and a
    /// backslash at the end of a line continues it.
    /// </summary>
    public static IEnumerable<(string Key, string Value)> Read(string path) =>
        Regex.Replace(File.ReadAllText(Staging.Existing(path)).ReplaceLineEndings("\n"), @"\\\n[ \t]*", "")
            .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Where(line => line[0] is not ('#' or '!'))
            .Select(line => Regex.Match(line, @"^([^\s=:]*)\s*[=:]?\s*(.*)$").Groups)
            .Select(groups => (groups[1].Value, groups[2].Value));
}
