using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Frames.Columnar.Kernels;

namespace Frames.Columnar.Tables;

/// <summary>Asks the processor for memory that a loop will need a few rows from now.</summary>
internal static unsafe class Prefetch
{
    /// <summary>How many rows ahead a loop looks.</summary>
    public const int Distance = 24;

    /// <summary>Any address will do: a prefetch never faults.</summary>
    [MethodImpl(Hot.Inline)]
    public static void Read(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }
}
