using System.Text.RegularExpressions;
using Frames.Core.Configuration;

namespace Frames.Cluster.Managers;

/// <summary>What the managers of other people's clusters share in describing a process.</summary>
internal static partial class Containers
{
    internal static readonly Setting<long> ExecutorOverhead = Setting.Bytes(
        "spark.executor.memoryOverhead",
        "0",
        "Memory to ask for beyond an executor's own. 0 means a tenth, and at least 384m.");

    internal static readonly Setting<long> DriverOverhead = Setting.Bytes(
        "spark.driver.memoryOverhead",
        "0",
        "Memory to ask for beyond the driver's own. 0 means a tenth, and at least 384m.");

    private const long LeastOverhead = 384 << 20;

    /// <summary>The memory to ask the cluster for, in whole megabytes.</summary>
    public static long Megabytes(long bytes, long overhead) =>
        (bytes + (overhead > 0 ? overhead : Math.Max(LeastOverhead, bytes / 10)) + (1 << 20) - 1) >> 20;

    /// <summary>A word that a POSIX shell reads as exactly this text.</summary>
    public static string Quote(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    public static string Quote(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    /// <summary>
    /// A shell script that sets some variables, and not those of the submission, and then runs some lines.
    /// </summary>
    public static string Script(
        IReadOnlyDictionary<string, string> variables, params IEnumerable<string> lines) => string.Join(
        '\n',
        [
            "#!/bin/sh",
            $"unset {FramesConf.SubmittedVariable} {FramesFiles.FolderVariable}",
            .. variables.Select(variable => $"export {Quote($"{variable.Key}={variable.Value}")}"),
            .. lines,
            "",
        ]);

    /// <summary>
    /// A new name of lower-case letters, digits and hyphens, which any cluster takes, that recalls another.
    /// </summary>
    public static string UniqueName(string name)
    {
        var plain = NotPlain().Replace(name.ToLowerInvariant(), "-");
        return $"frames-{plain[..Math.Min(plain.Length, 24)].Trim('-')}".TrimEnd('-') + $"-{Guid.NewGuid():N}"[..9];
    }

    /// <summary>Whether a name is one that <see cref="UniqueName"/> could have given.</summary>
    public static bool IsOurName(string name) => OurName().IsMatch(name);

    /// <summary>The values of the settings that start with a prefix, by the rest of their keys.</summary>
    public static Dictionary<string, string> WithPrefix(this FramesConf conf, string prefix) => conf.GetAll()
        .Where(setting => setting.Key.StartsWith(prefix, StringComparison.Ordinal))
        .ToDictionary(setting => setting.Key[prefix.Length..], setting => setting.Value);

    /// <summary>
    /// A warning for each setting under a manager's prefix that is neither known nor under a known prefix.
    /// </summary>
    public static IEnumerable<string> Unhonoured(
        FramesConf conf, string prefix, IEnumerable<Setting> known, params string[] knownPrefixes) =>
        conf.WithPrefix(prefix).Keys.Select(rest => prefix + rest).Except(known.Select(setting => setting.Key))
            .Where(key => !Array.Exists(knownPrefixes, start => key.StartsWith(start, StringComparison.Ordinal)))
            .Order(StringComparer.Ordinal)
            .Select(key => $"Frames does not honour the setting {key}.");

    [GeneratedRegex(@"^frames-[a-z0-9-]*[0-9a-f]{8}\z")]
    private static partial Regex OurName();

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex NotPlain();
}
