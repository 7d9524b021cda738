using Frames.Core.Configuration;
using Frames.Core.Files;

namespace Frames.Formats.Files;

/// <summary>Passes over files that are damaged or gone, with a warning, if options or settings ask for it.</summary>
internal sealed class SkippedFiles(FormatOptions options)
{
    private static readonly Setting<bool> IgnoreCorrupt = Setting.Boolean(
        "spark.sql.files.ignoreCorruptFiles", false, "Whether a damaged file is passed over, with a warning.");

    private static readonly Setting<bool> IgnoreMissing = Setting.Boolean(
        "spark.sql.files.ignoreMissingFiles",
        false,
        "Whether a file that was deleted after it was listed is passed over, with a warning.");

    private readonly Warnings _warnings = options.Conf.Warnings;
    private readonly bool _skipsMissing =
        options.Get(SourceOptions.IgnoreMissingFiles) ?? options.Conf.Get(IgnoreMissing);

    public bool SkipsCorrupt { get; } =
        options.Get(SourceOptions.IgnoreCorruptFiles) ?? options.Conf.Get(IgnoreCorrupt);

    public bool SkipsAny => SkipsCorrupt || _skipsMissing;

    /// <summary>Whether an error is about a file that is to be passed over. A failure of the store never is.</summary>
    public bool Covers(FramesException error) => error.InnerException switch
    {
        FileNotFoundException or DirectoryNotFoundException => _skipsMissing,
        InvalidDataException or EndOfStreamException => SkipsCorrupt,
        _ => false,
    };

    /// <summary>Whether a file is to be passed over, since a check of it fails.</summary>
    public bool IsCorrupt(FileEntry file, Action verify) => SkipsCorrupt && !Try(file, () =>
    {
        verify();
        return true;
    });

    /// <summary>What some work on a file gives, or the default if the file is passed over.</summary>
    public T? Try<T>(FileEntry file, Func<T> read)
    {
        try
        {
            return ReadErrors.Guard(file, read);
        }
        catch (FramesException error) when (Covers(error))
        {
            _warnings.Once($"Rows of {file.Path} are left out. {error.InnerException!.Message}");
            return default;
        }
    }
}
