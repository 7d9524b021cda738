using Frames.Core;

namespace Frames.Examples;

/// <summary>Estimates π from the share of random points in a square that fall within its circle.</summary>
public static class Pi
{
    /// <summary>Throws this many points. Each partition has its own seed, so a retry throws the same ones.</summary>
    public static double Run(FramesContext context, long points) => 4.0 / points * context.Range(0, points)
        .MapPartitionsWithIndex((partition, numbers) =>
        {
            var random = new Random(partition);
            return numbers.Where(_ => double.Hypot(random.NextDouble(), random.NextDouble()) < 1);
        })
        .Count();
}
