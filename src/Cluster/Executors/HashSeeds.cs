using System.Globalization;
using System.Runtime.CompilerServices;

namespace Frames.Cluster.Executors;

/// <summary>
/// Gives executors the driver's seeds for <see cref="string.GetHashCode()"/> and <see cref="HashCode"/>, as PySpark
/// does with PYTHONHASHSEED. Most hand-written <c>GetHashCode</c> methods use those, and with a seed for each process,
/// equal keys would silently go to different partitions. The seeds stay random for each application.
/// </summary>
/// <remarks>.NET has no setting for them, so this reaches into its fields.</remarks>
internal static class HashSeeds
{
    private const string Variable = "FRAMES_HASH_SEEDS";
    private const string Marvin = "System.Marvin, System.Private.CoreLib";

    /// <summary>On the driver, adds its seeds to the variables of its executors.</summary>
    public static void Offer(Dictionary<string, string> variables)
    {
        try
        {
            variables[Variable] = FormattableString.Invariant($"{OfStrings(null)} {OfHashCode(default)}");
        }
        catch (Exception error) when (error is MissingFieldException or TypeLoadException)
        {
            Console.Error.WriteLine(
                "Warning: On this version of .NET, a key's own GetHashCode must not use that of a string, "
                + "or HashCode.");
        }
    }

    /// <summary>Must come first in an executor, since it would break any table that has used the old seeds.</summary>
    public static void Adopt()
    {
        if (Environment.GetEnvironmentVariable(Variable)?.Split(' ') is [var strings, var hashCode])
        {
            OfStrings(null) = ulong.Parse(strings, CultureInfo.InvariantCulture);
            OfHashCode(default) = uint.Parse(hashCode, CultureInfo.InvariantCulture);
            Environment.SetEnvironmentVariable(Variable, null);
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.StaticField, Name = "<DefaultSeed>k__BackingField")]
    private static extern ref ulong OfStrings([UnsafeAccessorType(Marvin)] object? owner);

    [UnsafeAccessor(UnsafeAccessorKind.StaticField, Name = "s_seed")]
    private static extern ref uint OfHashCode(HashCode owner);
}
