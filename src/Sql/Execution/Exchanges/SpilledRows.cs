using Frames.Columnar.Types;
using Frames.Core.IO;

namespace Frames.Sql.Execution.Exchanges;

/// <summary>Batches in a scratch file. They are all written, and then read any number of times.</summary>
internal sealed class SpilledRows(OperatorTask task, Seq<DataType> types) : IDisposable
{
    private SpillFile? _file;
    private Stream? _writer;
    private int _blocks;

    /// <summary>Writes a batch of flat vectors that hold nothing but its own rows.</summary>
    public void Write(Batch rows)
    {
        _file ??= task.Context.CreateSpillFile();
        BlockCodec.Write(rows, _writer ??= _file.OpenWrite());
        _blocks++;
    }

    /// <summary>Writes any batch.</summary>
    public void WriteCopy(Batch rows)
    {
        using var copy = BatchBuilder.CopyOf(rows, types);
        Write(copy.Build());
    }

    /// <summary>Frees the writer's buffer. More may still be written.</summary>
    public void Flush()
    {
        _writer?.Dispose();
        _writer = null;
    }

    public IEnumerable<Batch> Read()
    {
        Flush();
        return _file is null ? [] : new BlockCodec(types).ReadAll(_file.OpenRead, _blocks);
    }

    public void Dispose()
    {
        _file?.Dispose();
        _file = null;
        _writer = null;
        _blocks = 0;
    }
}
