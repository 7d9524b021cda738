using Frames.Sql;

namespace Frames.Bench.Api;

/// <summary>Some queries of TPC-H with the specification's validation parameters, written in LINQ.</summary>
internal sealed class TpchLinq(FramesSession session)
{
    public Dictionary<int, Func<DataFrame>> Queries =>
        new() { [1] = Q1, [3] = Q3, [4] = Q4, [5] = Q5, [6] = Q6, [10] = Q10, [12] = Q12, [18] = Q18 };

    private Dataset<Line> Lines => session.Table("lineitem").As<Line>();

    private Dataset<Order> Orders => session.Table("orders").As<Order>();

    private Dataset<Customer> Customers => session.Table("customer").As<Customer>();

    private Dataset<Nation> Nations => session.Table("nation").As<Nation>();

    private DataFrame Q1() => (
        from l in Lines
        where l.LShipDate <= new DateOnly(1998, 12, 1).AddDays(-90)
        group l by new { l.LReturnFlag, l.LLineStatus } into g
        orderby g.Key.LReturnFlag, g.Key.LLineStatus
        select new
        {
            g.Key.LReturnFlag,
            g.Key.LLineStatus,
            Quantity = g.Sum(l => l.LQuantity),
            Price = g.Sum(l => l.LExtendedPrice),
            Revenue = g.Sum(l => l.LExtendedPrice * (1 - l.LDiscount)),
            Charge = g.Sum(l => l.LExtendedPrice * (1 - l.LDiscount) * (1 + l.LTax)),
            MeanQuantity = g.Average(l => l.LQuantity),
            MeanPrice = g.Average(l => l.LExtendedPrice),
            MeanDiscount = g.Average(l => l.LDiscount),
            Count = g.LongCount(),
        }).ToDataFrame();

    private DataFrame Q3() => (
        from c in Customers
        join o in Orders on c.CCustKey equals o.OCustKey
        join l in Lines on o.OOrderKey equals l.LOrderKey
        where c.CMktSegment == "BUILDING"
        where o.OOrderDate < new DateOnly(1995, 3, 15) && l.LShipDate > new DateOnly(1995, 3, 15)
        group l by new { l.LOrderKey, o.OOrderDate, o.OShipPriority } into g
        let revenue = g.Sum(l => l.LExtendedPrice * (1 - l.LDiscount))
        orderby revenue descending, g.Key.OOrderDate
        select new { g.Key.LOrderKey, revenue, g.Key.OOrderDate, g.Key.OShipPriority }).Take(10).ToDataFrame();

    private DataFrame Q4() => Orders
        .Where(o => o.OOrderDate >= new DateOnly(1993, 7, 1) && o.OOrderDate < new DateOnly(1993, 10, 1))
        .Where(o => Lines.Any(l => l.LOrderKey == o.OOrderKey && l.LCommitDate < l.LReceiptDate))
        .GroupBy(o => o.OOrderPriority)
        .Select(g => new { g.Key, Count = g.LongCount() })
        .OrderBy(row => row.Key)
        .ToDataFrame();

    private DataFrame Q5() => (
        from c in Customers
        join o in Orders on c.CCustKey equals o.OCustKey
        join l in Lines on o.OOrderKey equals l.LOrderKey
        join s in session.Table("supplier").As<Supplier>() on l.LSuppKey equals s.SSuppKey
        join n in Nations on s.SNationKey equals n.NNationKey
        join r in session.Table("region").As<Region>() on n.NRegionKey equals r.RRegionKey
        where c.CNationKey == s.SNationKey && r.RName == "ASIA"
        where o.OOrderDate >= new DateOnly(1994, 1, 1) && o.OOrderDate < new DateOnly(1995, 1, 1)
        group l by n.NName into g
        let revenue = g.Sum(l => l.LExtendedPrice * (1 - l.LDiscount))
        orderby revenue descending
        select new { g.Key, revenue }).ToDataFrame();

    private DataFrame Q6()
    {
        var revenue = Lines
            .Where(l => l.LShipDate >= new DateOnly(1994, 1, 1) && l.LShipDate < new DateOnly(1995, 1, 1))
            .Where(l => l.LDiscount >= 0.05m && l.LDiscount <= 0.07m && l.LQuantity < 24)
            .Sum(l => l.LExtendedPrice * l.LDiscount);
        return session.CreateDataFrame([revenue]);
    }

    private DataFrame Q10() => (
        from c in Customers
        join o in Orders on c.CCustKey equals o.OCustKey
        join l in Lines on o.OOrderKey equals l.LOrderKey
        join n in Nations on c.CNationKey equals n.NNationKey
        where o.OOrderDate >= new DateOnly(1993, 10, 1) && o.OOrderDate < new DateOnly(1994, 1, 1)
            && l.LReturnFlag == "R"
        group l by new { c.CCustKey, c.CName, c.CAcctBal, c.CPhone, n.NName, c.CAddress, c.CComment } into g
        let revenue = g.Sum(l => l.LExtendedPrice * (1 - l.LDiscount))
        let c = g.Key
        orderby revenue descending
        select new { c.CCustKey, c.CName, revenue, c.CAcctBal, c.NName, c.CAddress, c.CPhone, c.CComment })
        .Take(20)
        .ToDataFrame();

    private DataFrame Q12()
    {
        string[] modes = ["MAIL", "SHIP"];
        string[] high = ["1-URGENT", "2-HIGH"];
        var counts =
            from o in Orders
            join l in Lines on o.OOrderKey equals l.LOrderKey
            where modes.Contains(l.LShipMode) && l.LCommitDate < l.LReceiptDate && l.LShipDate < l.LCommitDate
            where l.LReceiptDate >= new DateOnly(1994, 1, 1) && l.LReceiptDate < new DateOnly(1995, 1, 1)
            group high.Contains(o.OOrderPriority) by l.LShipMode into g
            orderby g.Key
            select new { g.Key, High = g.Count(isHigh => isHigh), Low = g.Count(isHigh => !isHigh) };
        return counts.ToDataFrame();
    }

    private DataFrame Q18() => (
        from l in Lines
        group l.LQuantity by l.LOrderKey into g
        where g.Sum() > 300
        select new { g.Key, Quantity = g.Sum() } into large
        join o in Orders on large.Key equals o.OOrderKey
        join c in Customers on o.OCustKey equals c.CCustKey
        orderby o.OTotalPrice descending, o.OOrderDate
        select new { c.CName, c.CCustKey, o.OOrderKey, o.OOrderDate, o.OTotalPrice, large.Quantity }).Take(100)
            .ToDataFrame();

    private sealed record Line(
        long LOrderKey, long LSuppKey, decimal LQuantity, decimal LExtendedPrice, decimal LDiscount, decimal LTax,
        string LReturnFlag,
        string LLineStatus,
        DateOnly LShipDate,
        DateOnly LCommitDate,
        DateOnly LReceiptDate,
        string LShipMode);

    private sealed record Order(
        long OOrderKey,
        long OCustKey,
        decimal OTotalPrice,
        DateOnly OOrderDate,
        string OOrderPriority,
        int OShipPriority);

    private sealed record Customer(
        long CCustKey,
        string CName,
        string CAddress,
        long CNationKey,
        string CPhone,
        decimal CAcctBal,
        string CMktSegment,
        string CComment);

    private sealed record Supplier(long SSuppKey, long SNationKey);

    private sealed record Nation(long NNationKey, string NName, long NRegionKey);

    private sealed record Region(long RRegionKey, string RName);
}
