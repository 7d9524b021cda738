using System.CommandLine;
using Frames.Cluster.Standalone;
using Frames.Core;

namespace Frames.Cli.Commands;

/// <summary><c>frames key</c>, which makes a standalone cluster's key.</summary>
internal sealed class KeyCommand : ToolCommand
{
    private readonly Argument<string> _file = new("file") { Description = "The file to create." };

    public KeyCommand(Terminal terminal)
        : base("key", "Makes the key that a cluster's machines and users share.", terminal) => Add(_file);

    protected override int Run(ParseResult line)
    {
        var path = line.GetRequiredValue(_file);
        Terminal.Output.WriteLine(KeyFiles.TryCreate(path)
            ? $"Wrote {path}. Whoever can read it can run code on the cluster."
            : throw new FramesException("PATH_ALREADY_EXISTS", $"{path} exists already."));
        return 0;
    }
}
