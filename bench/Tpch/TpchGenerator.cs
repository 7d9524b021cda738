using static System.FormattableString;

namespace Frames.Bench.Tpch;

/// <summary>
/// Writes the eight TPC-H tables with the sizes, keys and distributions of the specification. Its random numbers are
/// its own, so the rows are not those of the official generator. Money is in cents.
/// </summary>
internal sealed class TpchGenerator(double scale, string folder)
{
    private const string AddressLetters = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ ,";

    private static readonly int FirstOrderDay = Day(1992, 1, 1);
    private static readonly int LastOrderDay = Day(1998, 12, 31) - 151;
    private static readonly int Today = Day(1995, 6, 17);

    private readonly TpchWords _words = new();
    private readonly long _suppliers = Math.Max(4, (long)(scale * 10_000));
    private readonly long _parts = Math.Max(1, (long)(scale * 200_000));
    private readonly long _customers = Math.Max(3, (long)(scale * 150_000));

    public void Write() => Parallel.Invoke(WriteOrders, WriteParts, WriteCustomers, WriteSuppliers, WritePlaces);

    private static int Day(int year, int month, int day) =>
        new DateOnly(year, month, day).DayNumber - new DateOnly(1970, 1, 1).DayNumber;

    private static string Pick(Random random, string[] values) => values[random.Next(values.Length)];

    private static long RetailPrice(long part) => 90_000 + (part / 10 % 20_001) + (100 * (part % 1000));

    private static TableFile AddContact(TableFile table, Random random)
    {
        var nation = random.Next(25);
        return table.Add(random.GetString(AddressLetters, random.Next(10, 41))).Add(nation)
            .Add(Invariant(
                $"{nation + 10}-{random.Next(100, 1000)}-{random.Next(100, 1000)}-{random.Next(1000, 10_000)}"))
            .Add(random.Next(-99_999, 1_000_000));
    }

    private long SupplierOf(long part, int which) =>
        ((part + (which * ((_suppliers / 4) + ((part - 1) / _suppliers)))) % _suppliers) + 1;

    private TableFile Create(string table, string prefix, string columns) =>
        new(Path.Combine(folder, table + ".parquet"), prefix, columns);

    private void WritePlaces()
    {
        var random = new Random(1);
        using var regions = Create("region", "r_", "regionkey# name comment");
        foreach (var (key, name) in TpchWords.Regions.Index())
        {
            regions.Add(key).Add(name).Add(_words.Comment(random, 31, 115));
        }

        using var nations = Create("nation", "n_", "nationkey# name regionkey# comment");
        foreach (var (key, (name, region)) in TpchWords.Nations.Index())
        {
            nations.Add(key).Add(name).Add(region).Add(_words.Comment(random, 31, 114));
        }
    }

    private void WriteSuppliers()
    {
        var random = new Random(2);
        using var table = Create("supplier", "s_", "suppkey# name address nationkey# phone acctbal$ comment");
        for (long key = 1; key <= _suppliers; key++)
        {
            var comment = _words.Comment(random, 25, 100).ToArray().AsSpan();
            if (random.Next(1000) == 0)
            {
                "Customer"u8.CopyTo(comment[random.Next(7)..]);
                (random.Next(2) == 0 ? "Complaints"u8 : "Recommends"u8).CopyTo(comment[^10..]);
            }

            AddContact(table.Add(key).Add(Invariant($"Supplier#{key:D9}")), random).Add(comment);
        }
    }

    private void WriteCustomers()
    {
        var random = new Random(3);
        using var table =
            Create("customer", "c_", "custkey# name address nationkey# phone acctbal$ mktsegment comment");
        for (long key = 1; key <= _customers; key++)
        {
            AddContact(table.Add(key).Add(Invariant($"Customer#{key:D9}")), random)
                .Add(Pick(random, TpchWords.Segments)).Add(_words.Comment(random, 29, 116));
        }
    }

    private void WriteParts()
    {
        var random = new Random(4);
        string[] colors = [.. TpchWords.Colors];
        using var parts = Create("part", "p_", "partkey# name mfgr brand type size% container retailprice$ comment");
        using var supplies = Create("partsupp", "ps_", "partkey# suppkey# availqty% supplycost$ comment");
        for (long key = 1; key <= _parts; key++)
        {
            random.Shuffle(colors);
            var maker = random.Next(1, 6);
            parts.Add(key).Add(string.Join(' ', colors[..5])).Add(Invariant($"Manufacturer#{maker}"))
                .Add(Invariant($"Brand#{maker}{random.Next(1, 6)}")).Add(Pick(random, TpchWords.Types))
                .Add(random.Next(1, 51)).Add(Pick(random, TpchWords.Containers)).Add(RetailPrice(key))
                .Add(_words.Comment(random, 5, 22));
            for (var which = 0; which < 4; which++)
            {
                supplies.Add(key).Add(SupplierOf(key, which)).Add(random.Next(1, 10_000)).Add(random.Next(100, 100_001))
                    .Add(_words.Comment(random, 49, 198));
            }
        }
    }

    private void WriteOrders()
    {
        var random = new Random(5);
        using var orders = Create(
            "orders",
            "o_",
            "orderkey# custkey# orderstatus totalprice$ orderdate@ orderpriority clerk shippriority% comment");
        using var lines = Create(
            "lineitem",
            "l_",
            "orderkey# partkey# suppkey# linenumber% quantity$ extendedprice$ discount$ tax$ returnflag linestatus "
            + "shipdate@ commitdate@ receiptdate@ shipinstruct shipmode comment");
        for (long order = 1; order <= _customers * 10; order++)
        {
            // Only the first 8 of every 32 keys are used, and every third customer has no orders.
            var key = (order / 8 * 32) + (order % 8);
            var buyer = random.NextInt64(_customers * 2 / 3);
            var day = random.Next(FirstOrderDay, LastOrderDay + 1);
            var items =
                Enumerable.Range(1, random.Next(1, 8)).Select(line => AddLine(lines, random, key, line, day)).ToList();
            orders.Add(key).Add(buyer + (buyer / 2) + 1)
                .Add(items.TrueForAll(item => item.IsOpen) ? "O" : items.Exists(item => item.IsOpen) ? "P" : "F")
                .Add(items.Sum(item => item.Charge)).Add(day).Add(Pick(random, TpchWords.Priorities))
                .Add(Invariant($"Clerk#{random.Next((int)Math.Max(1000, scale * 1000)) + 1:D9}")).Add(0)
                .Add(_words.Comment(random, 19, 78));
        }
    }

    private (long Charge, bool IsOpen) AddLine(TableFile lines, Random random, long order, int line, int orderDay)
    {
        var part = random.NextInt64(_parts) + 1;
        var (quantity, discount, tax) = (random.Next(1, 51), random.Next(11), random.Next(9));
        var price = quantity * RetailPrice(part);
        var shipped = orderDay + random.Next(1, 122);
        var received = shipped + random.Next(1, 31);
        lines.Add(order).Add(part).Add(SupplierOf(part, random.Next(4))).Add(line).Add(quantity * 100).Add(price)
            .Add(discount).Add(tax).Add(received > Today ? "N"u8 : random.Next(2) == 0 ? "R"u8 : "A"u8)
            .Add(shipped > Today ? "O"u8 : "F"u8).Add(shipped).Add(orderDay + random.Next(30, 91)).Add(received)
            .Add(Pick(random, TpchWords.Instructions)).Add(Pick(random, TpchWords.Modes))
            .Add(_words.Comment(random, 10, 43));
        return (price * (100 - discount) / 100 * (100 + tax) / 100, shipped > Today);
    }
}
