using Frames.Core.Files;
using Frames.Core.Files.Remote;
using Frames.Formats;

namespace Frames.Sql.Tests.Sources;

public sealed class RemoteFetchTests : IDisposable
{
    private readonly ScratchSession _scratch = new();

    private FramesSession Session => _scratch.Session;

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Reads_in_any_order_give_the_bytes_whatever_was_announced(int seed)
    {
        using var server = new FileServer();
        var (random, content) = (new Random(seed), server.Files["/f"] = new byte[12_000_000]);
        random.NextBytes(content);
        var address = $"http://{server.Authority}/f?sig=hush";
        var store = FileStore.For(address, Session.Conf);
        using var file = (RemoteFile)store.Find(store.Normalize(address))!.Open();
        long[] cursors = [.. Enumerable.Range(0, 6).Select(_ => random.NextInt64(content.Length))];
        file.Expect([.. cursors[..4].Select(start => new FileRange(start, start + 3_000_000))], seed << 21);

        for (var step = 0; step < 300; step++)
        {
            ref var cursor = ref cursors[random.Next(cursors.Length)];
            cursor = step % 9 == 0 ? random.NextInt64(content.Length) : cursor % content.Length;
            var bytes = new byte[Math.Min(1 << random.Next(21), content.Length - cursor)];
            file.ReadExactly(bytes, cursor);
            Assert.True(content.AsSpan((int)cursor, bytes.Length).SequenceEqual(bytes));
            cursor += bytes.Length;
        }
    }

    [Fact]
    public void Neighbouring_columns_come_in_one_request_for_each_row_group()
    {
        var requests = 0;
        using var server = new FileServer { Fault = number => (requests = number) < 0 ? 500 : null };
        var path = Path.Combine(_scratch.Folder, "t.parquet");
        Session.Save(
            "SELECT id a, hash(id) b, hash(-id) c, sha2(string(id), 256) d FROM range(0, 200000, 1, 1)",
            WriteMode.Overwrite,
            "parquet",
            path,
            new() { ["singleFile"] = "true", ["rowGroupRows"] = "50000" });
        server.Files["/t"] = File.ReadAllBytes(path);
        Session.Read.Parquet($"http://{server.Authority}/t?sig=hush").CreateTempView("t");
        const string Sums = "SELECT sum(a), sum(b), sum(c) FROM ";
        Session.Text(Sums + "t");
        var before = requests;

        Assert.Equal(Session.Text($"{Sums} parquet.`{path}`"), Session.Text(Sums + "t"));
        Assert.Equal(4, requests - before);
        Assert.Equal("0", Session.Text("SELECT a FROM t WHERE length(d) > 0 LIMIT 1"));
        Assert.Equal("0", Session.Text("SELECT count(d) FROM t JOIN (FROM range(9) |> WHERE id > 9) ON a = id"));
        Assert.Equal(0, Session.Context.Memory.Used);
    }
}
