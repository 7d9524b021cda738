using System.Text.Encodings.Web;

namespace Frames.Cli.Output;

/// <summary>Writes JSON strings.</summary>
internal static class JsonString
{
    /// <summary>The relaxed encoder leaves letters of all languages readable. It is unsafe only inside HTML.</summary>
    public static string Quote(string? text) =>
        text is null ? "null" : $"\"{JavaScriptEncoder.UnsafeRelaxedJsonEscaping.Encode(text)}\"";
}
