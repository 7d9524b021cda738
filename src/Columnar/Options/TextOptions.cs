using System.Text;

namespace Frames.Columnar.Options;

/// <summary>The options of every format that is stored as text.</summary>
internal static class TextOptions
{
    /// <summary>The encoding, by its code page.</summary>
    public static readonly Option<int?> CodePage = new(["encoding", "charset"], given => FindCodePage(given));

    /// <summary>One of Spark's short names for a codec, in lower case. Hadoop's class names stand for them.</summary>
    public static readonly Option<string?> Compression = new(["compression", "codec"], given =>
        given.Text.ToLowerInvariant().Replace("org.apache.hadoop.io.compress.", "") switch
        {
            "none" or "uncompressed" => "none",
            "zstandardcodec" => "zstd",
            "defaultcodec" => "deflate",
            var name when name.Replace("codec", "") is ("gzip" or "zstd" or "bzip2" or "deflate" or "lz4" or "snappy")
                and var known => known,
            _ => throw given.Invalid("a codec such as gzip or zstd, or none", "CODEC_NOT_AVAILABLE"),
        });

    public static readonly Option<string?> LineEnd = new(["lineSep"], given =>
        given.Text.Length > 0 ? given.Text : throw given.Invalid("some text", "INVALID_LINE_SEPARATOR.EMPTY"));

    public static readonly Option[] All = [.. SourceOptions.All, CodePage, Compression, LineEnd];

    private static int FindCodePage(GivenOption given)
    {
        try
        {
            var name = given.Text.ToUpperInvariant() switch
            {
                "UTF8" => "utf-8",
                ['C', 'P', '1', ..] => "windows-" + given.Text[2..],
                _ => given.Text,
            };
            return (CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name)).CodePage;
        }
        catch (Exception cause) when (cause is ArgumentException or NotSupportedException)
        {
            throw given.Invalid("the name of an encoding", "INVALID_PARAMETER_VALUE.CHARSET");
        }
    }
}
