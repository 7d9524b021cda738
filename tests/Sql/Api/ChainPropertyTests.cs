using Frames.Core;
using static Frames.Sql.Functions;

namespace Frames.Sql.Tests.Api;

/// <summary>
/// Builds random chains of DataFrame and Dataset calls, and the same with LINQ on lists. Each step takes its inputs
/// from among all earlier results, so the sides of joins and unions share their history, and some of it is cached.
/// </summary>
public sealed class ChainPropertyTests : ApiTest
{
    private const int Steps = 30;
    private const int MostRows = 400;
    private const int MostCalls = 25;

    private static readonly Step[] All =
    [
        (a, _, n) => (a.Frame.Where(a.Frame["K"] != n), a.Rows.Where(r => r.K != n)),
        (a, _, n) => (a.Typed.Where(r => r.V != n).ToDataFrame(), a.Rows.Where(r => r.V != n)),
        (a, _, n) => (
            a.Frame.WithColumn("V", Col("V") + Col("P.X")).Where(a.Frame["V"] >= n),
            a.Rows.Where(r => r.V >= n).Select(r => r with { V = r.V + r.P?.X })),
        (a, _, n) => (
            a.Frame.WithColumnRenamed("K", "key").Where(Col("K") <= n).WithColumnRenamed("key", "K"),
            a.Rows.Where(r => r.K <= n)),
        (a, _, n) => (
            a.Typed.Select(r => new Item((r.K + n) % 5, r.V, new Point(r.K, n), r.Path)).ToDataFrame(),
            a.Rows.Select(r => new Item((r.K + n) % 5, r.V, new Point(r.K, n), r.Path))),
        (a, _, n) => (a.Typed.Map(r => r with { V = n }).ToDataFrame(), a.Rows.Select(r => r with { V = n })),
        (a, _, _) => (
            a.Typed.SelectMany(r => r.Path, (r, p) => new Item(r.K, r.V, p, r.Path)).ToDataFrame(),
            a.Rows.SelectMany(r => r.Path, (r, p) => r with { P = p })),
        (a, b, n) => (a.Frame.Union(b.Frame).Where(a.Frame["K"] != n), a.Rows.Concat(b.Rows).Where(r => r.K != n)),
        (a, b, _) => (a.Frame.UnionByName(Mirrored(b.Frame)), a.Rows.Concat(b.Rows)),
        (a, b, _) => (
            a.Frame.UnionByName(Mirrored(b.Frame).Drop("V"), allowMissingColumns: true),
            a.Rows.Concat(b.Rows.Select(r => r with { V = null }))),
        (a, b, _) => (a.Typed.Union(Mirrored(b.Frame).As<Item>()).ToDataFrame(), a.Rows.Union(b.Rows)),
        (a, b, _) => (a.Frame.Except(b.Frame), a.Rows.Except(b.Rows)),
        (a, b, _) => (a.Frame.Intersect(b.Frame), a.Rows.Intersect(b.Rows)),
        (a, b, _) => (
            Paired(a.Frame, b.Frame, "inner"), a.Rows.Join(b.Rows, x => x.K, y => y.K, (x, y) => x with { P = y.P })),
        (a, b, _) => (
            Paired(a.Frame, b.Frame, "left"),
            a.Rows.LeftJoin(b.Rows, x => x.K, y => y.K, (x, y) => x with { P = y?.P })),
        (a, b, _) => (
            a.Frame.Join(b.Frame, a.Frame["V"] == b.Frame["V"], "anti").Select(a.Frame["*"]),
            a.Rows.Where(x => x.V is null || !b.Rows.Exists(y => y.V == x.V))),
        (a, b, _) => (
            a.Typed.Join(b.Typed, x => x.V, y => y.K, (x, y) => new Item(y.K, y.V, x.P, y.Path)).ToDataFrame(),
            a.Rows.Join(b.Rows, x => x.V, y => y.K, (x, y) => y with { P = x.P })),
        (a, _, _) => (
            a.Frame.Join(a.Frame.GroupBy("K").Count(), a.Frame["K"] == a.Frame["K"])
                .Select(a.Frame["K"], Col("count").Cast("int").As("V"), a.Frame["P"], a.Frame["Path"]),
            a.Rows.Select(r => r with { V = a.Rows.Count(other => other.K == r.K) })),
        (a, _, n) => (
            a.Frame.Join(a.Frame.Where(Col("V") > n).Limit(MostRows), a.Frame["K"] == a.Frame["K"], "semi"),
            a.Rows.Where(x => a.Rows.Exists(y => y.K == x.K && y.V > n))),
        (a, _, _) => (a.Frame.Distinct().Select(a.Frame["*"]), a.Rows.Distinct()),
        (a, _, _) => (
            a.Frame.WithColumn("all", ToJson(Struct("*"))).DropDuplicates("all").Select(a.Frame["*"]),
            a.Rows.Distinct()),
        (a, _, n) => (Tagged(a.Frame, Uuid(), n), a.Rows),
        (a, _, n) => (Tagged(a.Frame, Rand(), n), a.Rows),
        (a, _, n) => (Tagged(a.Frame, MonotonicallyIncreasingId(), n), a.Rows),
        (a, _, n) => (a.Frame.Coalesce(n + 1), a.Rows),
        (a, _, n) => (a.Frame.Repartition(n + 1), a.Rows),
        (a, _, _) => (a.Frame.Cache(), a.Rows),
        (a, _, _) => (a.Frame.Unpersist(), a.Rows),
        (a, _, n) => (Viewed(a.Frame, $"view{n}"), a.Rows),
    ];

    private delegate (DataFrame Frame, IEnumerable<Item> Rows) Step(Table first, Table second, int number);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task A_chain_of_calls_gives_what_LINQ_gives(int seed)
    {
        var random = new Random(seed);
        List<Table> tables = [Source(random, "first"), Source(random, "second")];
        for (var i = 0; i < Steps; i++)
        {
            // Late results are the likeliest inputs, so that chains grow long.
            var first = tables[^(1 + random.Next(Math.Min(4, tables.Count)))];
            var second = tables[random.Next(tables.Count)];
            var (step, number) = (random.Next(All.Length), random.Next(4));
            var (frame, rows) = All[step](first, second, number);
            var result = new Table(frame, [.. rows], $"{step}({first.History}, {second.History}, {number})");
            if (result.Rows.Count <= MostRows)
            {
                var (wanted, found) = (Sorted(result.Rows), Sorted(await Read(result, random)));
                Assert.True(wanted == found, $"{result.History}\nwanted {wanted}\nfound  {found}");
                Assert.Equal(result.Rows.Count, frame.Count());
                tables.AddRange(result.Rows.Count > 0 && result.History.Count('(') < MostCalls ? [result] : []);
            }
        }
    }

    private static async Task<IEnumerable<Item>> Read(Table table, Random random) => random.Next(4) switch
    {
        0 => table.Typed.Collect(),
        1 => await table.Typed.ToAsyncEnumerable().ToListAsync(),
        2 => table.Typed.ToRdd().Collect(),
        _ => table.Frame.Session.CreateDataFrame(table.Frame.ToLocalIterator(), table.Frame.Schema)
            .As<Item>().Collect(),
    };

    private static string Sorted(IEnumerable<Item> items) =>
        string.Join(' ', items.Select(item => item.ToString()).Order(StringComparer.Ordinal));

    /// <summary>The same rows, with the columns and the fields of every struct in the opposite order.</summary>
    private static DataFrame Mirrored(DataFrame frame) => frame.SelectExpr(
        "transform(Path, p -> named_struct('y', p.Y, 'x', p.X)) AS path",
        "if(P IS NULL, NULL, named_struct('Y', P.Y, 'X', P.X)) AS P",
        "V",
        "K");

    private static DataFrame Paired(DataFrame left, DataFrame right, string type)
    {
        (left, right) = (left.As("left"), right.As("right"));
        return left.Join(right, left["K"] == right["K"], type).Select(left["K"], left["V"], right["P"], left["Path"]);
    }

    /// <summary>Loses rows unless the tag differs in each, though one task computes several partitions.</summary>
    private static DataFrame Tagged(DataFrame frame, Column tag, int partitions) =>
        frame.Repartition(partitions + 2).WithColumn("tag", tag).Coalesce(1).DropDuplicates("tag").Drop("tag");

    private static DataFrame Viewed(DataFrame frame, string name)
    {
        frame.CreateOrReplaceTempView(name);
        return frame.Session.Table(name);
    }

    private Table Source(Random random, string name)
    {
        Point NewPoint() => new(random.Next(3), 10 + random.Next(3));
        List<Item> items = [.. Enumerable.Range(0, 12).Select(_ => new Item(
            random.Next(5),
            random.Next(4) == 0 ? null : random.Next(5),
            random.Next(4) == 0 ? null : NewPoint(),
            [.. Enumerable.Range(0, random.Next(3)).Select(_ => NewPoint())]))];
        var frame = Session.CreateDataFrame(items);
        if (random.Next(2) == 0)
        {
            // The DataFrame is made before most of its rows arrive.
            frame.Limit(1).Write.SaveAsTable(name);
            var table = Session.Table(name);
            Mirrored(frame.Offset(1)).Write.Mode("append").SaveAsTable(name);
            frame = table;
        }

        return new(frame, items, name);
    }

    private sealed record Point(int X, int Y);

    private sealed record Item(int K, int? V, Point? P, Point[] Path)
    {
        public bool Equals(Item? other) => ToString() == other?.ToString();

        public override int GetHashCode() => K;

        public override string ToString() => $"{K},{V},{P?.X}/{P?.Y},{string.Join('+', Path.Select(p => (p.X, p.Y)))}";
    }

    private sealed record Table(DataFrame Frame, List<Item> Rows, string History)
    {
        public Dataset<Item> Typed => Frame.As<Item>();
    }
}
