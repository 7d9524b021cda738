using Frames.Cluster.Executors;
using Frames.Cluster.Submission;

namespace Frames.Cluster;

/// <summary>The entry point of the processes that cluster managers start.</summary>
internal static class Program
{
    private static int Main(string[] arguments)
    {
        HashSeeds.Adopt();
        try
        {
            return arguments switch
            {
                [ExecutorSpec.Command, .. var rest] => ExecutorProcess.Run(rest),
                [DriverSpec.Command, var bundle] => Application.RunBundle(bundle),
                _ => throw new FramesException(
                    "INVALID_COMMAND", "This program is started by Frames. Use the frames tool."),
            };
        }
        catch (FramesException error)
        {
            Console.Error.WriteLine(error.Message);
            return 1;
        }
    }
}
