using Frames.Core.Shuffle;

namespace Frames.Core.Tests;

public sealed class BlockShuffleTests
{
    private const int Maps = 5;
    private const int Partitions = 3;
    private const int BlocksPerMap = 30;

    [Theory]
    [InlineData("1g", false, false)]
    [InlineData("100k", true, false)]
    [InlineData("100k", true, true)]
    public void Blocks_come_back_in_order_and_are_all_freed(string memory, bool spills, bool loseFiles)
    {
        using var context =
            new FramesContext(new FramesConf().SetMaster("local[3]").Set("spark.driver.memory", memory));
        var codec = new Codec();
        var blocks = context.Generate(
            Maps,
            (map, _) => Enumerable.Range(0, BlocksPerMap).Select(i => (i % Partitions, codec.New(map * 100 + i))),
            "blocks");
        using (var shuffle = new BlockShuffle<Block>(blocks, Partitions, codec))
        {
            var sizes = shuffle.Materialize(CancellationToken.None);
            Assert.All(sizes, size => Assert.Equal(Maps * BlocksPerMap / Partitions * Codec.BlockSize, size));
            Assert.Equal(spills, context.Env.Scratch.Size > 0);
            if (loseFiles)
            {
                Array.ForEach(Directory.GetFiles(context.Env.Scratch.Folder!), File.Delete);
            }

            var read = context.RunJob(
                shuffle.Read([new(0..1, ..), new(1..3, 2..4)]), (_, items) => items.Select(b => b.Value).ToArray());

            Assert.Equal(Expected([0], [0, 1, 2, 3, 4]), read[0]);
            Assert.Equal(Expected([1, 2], [2, 3]), read[1]);
        }

        Assert.Equal((0, 0, 0), (codec.Live, context.Memory.Used, context.Env.Scratch.Size));
    }

    [Fact]
    public void An_engine_error_reaches_the_caller_unchanged_and_frees_the_blocks()
    {
        using var context = new FramesContext();
        var codec = new Codec();
        var error = new FramesException("DIVIDE_BY_ZERO", "Division by zero.");
        var blocks = context.Generate(
            Maps, (_, _) => Enumerable.Range(0, 9).Select(i => i < 8 ? (0, codec.New(i)) : throw error), "blocks");
        using var shuffle = new BlockShuffle<Block>(blocks, Partitions, codec);

        Assert.Same(error, Assert.Throws<FramesException>(() => shuffle.Materialize(CancellationToken.None)));
        Assert.Equal((0, 0), (codec.Live, context.Memory.Used));
    }

    private static IEnumerable<int> Expected(int[] partitions, int[] maps) =>
        from partition in partitions
        from map in maps
        from i in Enumerable.Range(0, BlocksPerMap)
        where i % Partitions == partition
        select map * 100 + i;

    private sealed class Block(Codec codec, int value) : IDisposable
    {
        public int Value => value;

        public void Dispose() => Interlocked.Decrement(ref codec.Live);
    }

    private sealed class Codec : IBlockCodec<Block>
    {
        public const int BlockSize = 4000;

        public int Live;

        public Block New(int value)
        {
            Interlocked.Increment(ref Live);
            return new Block(this, value);
        }

        public long SizeOf(Block block) => BlockSize;

        public int RowsIn(Block block) => 1;

        public void Write(Block block, Stream stream) => stream.Write(BitConverter.GetBytes(block.Value));

        public Block Read(Stream stream) => New(new BinaryReader(stream).ReadInt32());
    }
}
