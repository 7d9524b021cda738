namespace Frames.Core.Configuration;

/// <summary>Keeps passwords and keys out of what commands print and pages show.</summary>
internal static class Secrets
{
    private static readonly string[] Marks =
    [
        "secret", "password", "token", "access.key", "accesskey", "account.key", "accountkey", "credential", "pwd=",
        "sig=", "signature=",
    ];

    public static bool IsSecret(string key) =>
        Marks.Any(mark => key.Contains(mark, StringComparison.OrdinalIgnoreCase));

    public static string Redact(string key, string value) =>
        IsSecret(key) || IsSecret(value) ? "*********(redacted)" : value;

    /// <summary>Keys and values as they may be shown, in the order of the keys.</summary>
    public static IEnumerable<(string Key, string Value)> Shown(IReadOnlyDictionary<string, string> entries) =>
        entries.OrderBy(entry => entry.Key, StringComparer.Ordinal)
            .Select(entry => (entry.Key, Redact(entry.Key, entry.Value)));
}
