namespace Frames.Core.Tests;

/// <summary>Files by which tasks agree on something, in whichever processes they run.</summary>
internal static class Markers
{
    /// <summary>True for exactly one caller.</summary>
    public static bool IsFirst(string marker)
    {
        try
        {
            File.Open(marker, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite).Dispose();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
