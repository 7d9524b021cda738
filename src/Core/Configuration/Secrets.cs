using System.Text.RegularExpressions;

namespace Frames.Core.Configuration;

/// <summary>Keeps passwords and keys out of what commands print and pages show.</summary>
internal static partial class Secrets
{
    /// <summary>What is shown in the place of a secret.</summary>
    public const string Mask = "*********(redacted)";

    private static readonly string[] Marks =
    [
        "secret", "password", "token", "access.key", "accesskey", "account.key", "accountkey", "credential", "pwd=",
        "sig=", "signature=",
    ];

    // A password may hold any character, so it ends at the last @. Digits that end a host are a port.
    [GeneratedRegex(
        @"(://[^\s:/\[]{0,256}:(?!\d{1,5}[/,;?\s'""`)\]])|jdbc:oracle:\w+:[^\s/@]{1,256}/)"
        + @"(?:\S{1,1024}|[^\r\n/@]{1,128})(?=@)")]
    private static partial Regex UrlPassword { get; }

    [GeneratedRegex(@"((?:password|pwd|secret|token|sig|signature|credential|key)=)[^\s&;]+", RegexOptions.IgnoreCase)]
    private static partial Regex UrlParameter { get; }

    public static bool IsSecret(string key) =>
        Marks.Any(mark => key.Contains(mark, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether a text names a function that takes a key, and so may spell the key too.</summary>
    public static bool NamesCipher(string text) =>
        text.Contains("aes_encrypt", StringComparison.OrdinalIgnoreCase)
        || text.Contains("aes_decrypt", StringComparison.OrdinalIgnoreCase);

    public static string Redact(string key, string value) =>
        IsSecret(key) || IsSecret(value) ? Mask : WithoutUrlPasswords(value);

    /// <summary>Any text, such as a plan or a message, as it may be shown. Scrub it before it is cut short.</summary>
    public static string Scrub(string text) =>
        NamesCipher(text) ? Mask
        : text.Contains('=') && text.AsSpan().ContainsAny("?;&")
            ? UrlParameter.Replace(WithoutUrlPasswords(text), "$1" + Mask)
            : WithoutUrlPasswords(text);

    /// <summary>Keys and values as they may be shown, in the order of the keys.</summary>
    public static IEnumerable<(string Key, string Value)> Shown(IReadOnlyDictionary<string, string> entries) =>
        entries.OrderBy(entry => entry.Key, StringComparer.Ordinal)
            .Select(entry => (entry.Key, Redact(entry.Key, entry.Value)));

    private static string WithoutUrlPasswords(string text) =>
        text.Contains('@') ? UrlPassword.Replace(text, "$1" + Mask) : text;
}
