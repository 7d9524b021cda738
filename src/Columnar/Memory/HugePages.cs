using System.Runtime.InteropServices;
using Frames.Core;

namespace Frames.Columnar.Memory;

/// <summary>
/// Memory from the operating system, in whole pages of 2 MB. On Linux it asks for real huge pages: the first touch of
/// one is a single fault instead of 512, which in a virtual machine can be thirty times quicker.
/// </summary>
internal static unsafe partial class HugePages
{
    public const int Size = 2 << 20;

    private const int ReadAndWrite = 3;
    private const int PrivateAndAnonymous = 0x22;
    private const int PreferHugePages = 14;

    /// <summary>A multiple of <see cref="Size"/> bytes, at an address that is one too.</summary>
    public static byte* Map(long bytes)
    {
        if (!OperatingSystem.IsLinux())
        {
            return (byte*)NativeMemory.AlignedAlloc((nuint)bytes, Size);
        }

        var mapped = Mmap(0, (nuint)(bytes + Size), ReadAndWrite, PrivateAndAnonymous, -1, 0);
        if (mapped == -1)
        {
            throw new FramesException(
                "UNABLE_TO_ACQUIRE_MEMORY",
                $"The system refused {bytes} bytes of memory. Set spark.driver.memory to what it can give.");
        }

        // These calls only trim and advise, so the memory is good even if they fail.
        var start = (mapped + Size - 1) & -Size;
        _ = start > mapped ? Munmap(mapped, (nuint)(start - mapped)) : 0;
        _ = Munmap(start + (nint)bytes, (nuint)(mapped + Size - start));
        _ = Madvise(start, (nuint)bytes, PreferHugePages);
        return (byte*)start;
    }

    public static void Unmap(byte* start, long bytes)
    {
        if (OperatingSystem.IsLinux())
        {
            _ = Munmap((nint)start, (nuint)bytes);
        }
        else
        {
            NativeMemory.AlignedFree(start);
        }
    }

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Mmap(nint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Munmap(nint address, nuint length);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Madvise(nint address, nuint length, int advice);
}
