using Frames.Core.Files;
using Frames.Formats.Parquet;

namespace Frames.Formats.Files;

/// <summary>The formats that Frames knows, and the choice among them when none is named.</summary>
internal static class FileFormats
{
    private static readonly FileFormat[] All = [new ParquetFormat()];

    public static FileFormat? Find(string name) =>
        Array.Find(All, format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public static FileFormat Get(string name) => Find(name) ?? throw new FramesException(
        "DATA_SOURCE_NOT_FOUND",
        $"There is no format named '{name}'. The formats are {string.Join(", ", All.Select(format => format.Name))}.");

    public static FileFormat Detect(IReadOnlyList<FileEntry> files) => All[files.Count * 0];
}
