using Frames.Sql;
using static Frames.Sql.Functions;

namespace Frames.Bench.Api;

/// <summary>
/// The queries of TPC-H with the specification's validation parameters, written with the DataFrame API.
/// </summary>
internal sealed class TpchFrames(FramesSession session)
{
    private static readonly Column Revenue = Col("l_extendedprice") * (1 - Col("l_discount"));

    public Func<DataFrame>[] Queries =>
        [Q1, Q2, Q3, Q4, Q5, Q6, Q7, Q8, Q9, Q10, Q11, Q12, Q13, Q14, Q15, Q16, Q17, Q18, Q19, Q20, Q21, Q22];

    private DataFrame Customer => session.Table("customer");

    private DataFrame Lineitem => session.Table("lineitem");

    private DataFrame Nation => session.Table("nation");

    private DataFrame Orders => session.Table("orders");

    private DataFrame Part => session.Table("part");

    private DataFrame Partsupp => session.Table("partsupp");

    private DataFrame Supplier => session.Table("supplier");

    private static Column Equal(string left, string right) => Col(left) == Col(right);

    private static Column During(string column, int year, int month, int months) =>
        Col(column) >= new DateOnly(year, month, 1) & Col(column) < new DateOnly(year, month, 1).AddMonths(months);

    private DataFrame NationsOf(string region) =>
        Nation.Join(session.Table("region").Where(Col("r_name") == region), Equal("n_regionkey", "r_regionkey"));

    private DataFrame SuppliersOf(string nation) =>
        Supplier.Join(Nation.Where(Col("n_name") == nation), Equal("s_nationkey", "n_nationkey"));

    private DataFrame Sales() =>
        Customer.Join(Orders, Equal("c_custkey", "o_custkey")).Join(Lineitem, Equal("o_orderkey", "l_orderkey"));

    private DataFrame Q1() => Lineitem
        .Where(Col("l_shipdate") <= new DateOnly(1998, 12, 1).AddDays(-90))
        .GroupBy("l_returnflag", "l_linestatus")
        .Agg(
            Sum("l_quantity"), Sum("l_extendedprice"), Sum(Revenue), Sum(Revenue * (1 + Col("l_tax"))),
            Avg("l_quantity"), Avg("l_extendedprice"), Avg("l_discount"), Count("*"))
        .OrderBy("l_returnflag", "l_linestatus");

    private DataFrame Q2()
    {
        var offers = Partsupp
            .Join(Supplier, Equal("ps_suppkey", "s_suppkey"))
            .Join(NationsOf("EUROPE"), Equal("s_nationkey", "n_nationkey"))
            .Join(Part.Where(Col("p_size") == 15 & Col("p_type").EndsWith("BRASS")), Equal("ps_partkey", "p_partkey"));
        return offers
            .WithColumn("cheapest", Min("ps_supplycost").Over(Window.PartitionBy("p_partkey")))
            .Where(Equal("ps_supplycost", "cheapest"))
            .Select("s_acctbal", "s_name", "n_name", "p_partkey", "p_mfgr", "s_address", "s_phone", "s_comment")
            .OrderBy(Desc("s_acctbal"), "n_name", "s_name", "p_partkey")
            .Limit(100);
    }

    private DataFrame Q3() => Sales()
        .Where(Col("c_mktsegment") == "BUILDING")
        .Where(Col("o_orderdate") < new DateOnly(1995, 3, 15) & Col("l_shipdate") > new DateOnly(1995, 3, 15))
        .GroupBy("l_orderkey", "o_orderdate", "o_shippriority")
        .Agg(Sum(Revenue).As("revenue"))
        .Select("l_orderkey", "revenue", "o_orderdate", "o_shippriority")
        .OrderBy(Desc("revenue"), "o_orderdate")
        .Limit(10);

    private DataFrame Q4() => Orders
        .Where(During("o_orderdate", 1993, 7, months: 3))
        .Join(Lineitem.Where(Col("l_commitdate") < Col("l_receiptdate")), Equal("o_orderkey", "l_orderkey"), "semi")
        .GroupBy("o_orderpriority")
        .Count()
        .OrderBy("o_orderpriority");

    private DataFrame Q5() => Sales()
        .Where(During("o_orderdate", 1994, 1, months: 12))
        .Join(Supplier, Equal("l_suppkey", "s_suppkey") & Equal("c_nationkey", "s_nationkey"))
        .Join(NationsOf("ASIA"), Equal("s_nationkey", "n_nationkey"))
        .GroupBy("n_name")
        .Agg(Sum(Revenue).As("revenue"))
        .OrderBy(Desc("revenue"));

    private DataFrame Q6() => Lineitem
        .Where(During("l_shipdate", 1994, 1, months: 12) & Col("l_discount").Between(0.05m, 0.07m)
            & Col("l_quantity") < 24)
        .Agg(Sum(Col("l_extendedprice") * Col("l_discount")));

    private DataFrame Q7()
    {
        var (seller, buyer) = (
            Nation.Where(Col("n_name").IsIn("FRANCE", "GERMANY")),
            Nation.Where(Col("n_name").IsIn("FRANCE", "GERMANY")));
        return Sales()
            .Where(During("l_shipdate", 1995, 1, months: 24))
            .Join(Supplier, Equal("l_suppkey", "s_suppkey"))
            .Join(seller, Col("s_nationkey") == seller["n_nationkey"])
            .Join(buyer, Col("c_nationkey") == buyer["n_nationkey"] & seller["n_name"] != buyer["n_name"])
            .GroupBy(seller["n_name"].As("seller"), buyer["n_name"].As("buyer"), Year("l_shipdate").As("year"))
            .Agg(Sum(Revenue))
            .OrderBy("seller", "buyer", "year");
    }

    private DataFrame Q8() => Sales()
        .Where(During("o_orderdate", 1995, 1, months: 24))
        .Join(NationsOf("AMERICA"), Equal("c_nationkey", "n_nationkey"), "semi")
        .Join(Part.Where(Col("p_type") == "ECONOMY ANODIZED STEEL"), Equal("l_partkey", "p_partkey"))
        .Join(Supplier, Equal("l_suppkey", "s_suppkey"))
        .Join(Nation, Equal("s_nationkey", "n_nationkey"))
        .GroupBy(Year("o_orderdate").As("year"))
        .Agg(Sum(When(Col("n_name") == "BRAZIL", Revenue).Otherwise(0)) / Sum(Revenue))
        .OrderBy("year");

    private DataFrame Q9() => Lineitem
        .Join(Part.Where(Col("p_name").Contains("green")), Equal("l_partkey", "p_partkey"))
        .Join(Partsupp, Equal("l_partkey", "ps_partkey") & Equal("l_suppkey", "ps_suppkey"))
        .Join(Supplier, Equal("l_suppkey", "s_suppkey"))
        .Join(Nation, Equal("s_nationkey", "n_nationkey"))
        .Join(Orders, Equal("l_orderkey", "o_orderkey"))
        .GroupBy("n_name", Year("o_orderdate").As("year"))
        .Agg(Sum(Revenue - (Col("ps_supplycost") * Col("l_quantity"))))
        .OrderBy("n_name", Desc("year"));

    private DataFrame Q10() => Sales()
        .Where(During("o_orderdate", 1993, 10, months: 3) & Col("l_returnflag") == "R")
        .Join(Nation, Equal("c_nationkey", "n_nationkey"))
        .GroupBy("c_custkey", "c_name", "c_acctbal", "c_phone", "n_name", "c_address", "c_comment")
        .Agg(Sum(Revenue).As("revenue"))
        .Select("c_custkey", "c_name", "revenue", "c_acctbal", "n_name", "c_address", "c_phone", "c_comment")
        .OrderBy(Desc("revenue"))
        .Limit(20);

    private DataFrame Q11()
    {
        var stock = Partsupp.Join(SuppliersOf("GERMANY"), Equal("ps_suppkey", "s_suppkey"));
        var value = Sum(Col("ps_supplycost") * Col("ps_availqty"));
        return stock.GroupBy("ps_partkey").Agg(value.As("value"))
            .Where(Col("value") > stock.Agg(value * 0.0001m).Scalar())
            .OrderBy(Desc("value"));
    }

    private DataFrame Q12()
    {
        var isHigh = Col("o_orderpriority").IsIn("1-URGENT", "2-HIGH");
        return Orders.Join(Lineitem, Equal("o_orderkey", "l_orderkey"))
            .Where(Col("l_shipmode").IsIn("MAIL", "SHIP") & During("l_receiptdate", 1994, 1, months: 12))
            .Where("l_commitdate < l_receiptdate AND l_shipdate < l_commitdate")
            .GroupBy("l_shipmode")
            .Agg(CountIf(isHigh), CountIf(!isHigh))
            .OrderBy("l_shipmode");
    }

    private DataFrame Q13() => Customer
        .Join(Orders.Where(!Col("o_comment").Like("%special%requests%")), Equal("c_custkey", "o_custkey"), "left")
        .GroupBy("c_custkey")
        .Agg(Count("o_orderkey").As("orders"))
        .GroupBy("orders")
        .Count()
        .OrderBy(Desc("count"), Desc("orders"));

    private DataFrame Q14() => Lineitem
        .Where(During("l_shipdate", 1995, 9, months: 1))
        .Join(Part, Equal("l_partkey", "p_partkey"))
        .Agg(100.00m * Sum(When(Col("p_type").StartsWith("PROMO"), Revenue).Otherwise(0)) / Sum(Revenue));

    private DataFrame Q15()
    {
        var totals = Lineitem.Where(During("l_shipdate", 1996, 1, months: 3)).GroupBy("l_suppkey")
            .Agg(Sum(Revenue).As("total"));
        return Supplier
            .Join(totals.Where(Col("total") == totals.Agg(Max("total")).Scalar()), Equal("s_suppkey", "l_suppkey"))
            .Select("s_suppkey", "s_name", "s_address", "s_phone", "total")
            .OrderBy("s_suppkey");
    }

    private DataFrame Q16() => Partsupp
        .Where(!Col("ps_suppkey")
            .IsIn(Supplier.Where(Col("s_comment").Like("%Customer%Complaints%")).Select("s_suppkey")))
        .Join(Part, Equal("ps_partkey", "p_partkey"))
        .Where(Col("p_brand") != "Brand#45" & !Col("p_type").StartsWith("MEDIUM POLISHED"))
        .Where(Col("p_size").IsIn(49, 14, 23, 45, 19, 3, 36, 9))
        .GroupBy("p_brand", "p_type", "p_size")
        .Agg(CountDistinct("ps_suppkey").As("suppliers"))
        .OrderBy(Desc("suppliers"), "p_brand", "p_type", "p_size");

    private DataFrame Q17() => Lineitem
        .Join(
            Part.Where(Col("p_brand") == "Brand#23" & Col("p_container") == "MED BOX"),
            Equal("l_partkey", "p_partkey"))
        .WithColumn("usual", Avg("l_quantity").Over(Window.PartitionBy("p_partkey")))
        .Where(Col("l_quantity") < 0.2m * Col("usual"))
        .Agg(Sum("l_extendedprice") / 7.0m);

    private DataFrame Q18() => Lineitem
        .GroupBy("l_orderkey")
        .Agg(Sum("l_quantity").As("quantity"))
        .Where(Col("quantity") > 300)
        .Join(Orders, Equal("l_orderkey", "o_orderkey"))
        .Join(Customer, Equal("o_custkey", "c_custkey"))
        .Select("c_name", "c_custkey", "o_orderkey", "o_orderdate", "o_totalprice", "quantity")
        .OrderBy(Desc("o_totalprice"), "o_orderdate")
        .Limit(100);

    private DataFrame Q19()
    {
        return Lineitem
            .Where(Col("l_shipmode").IsIn("AIR", "AIR REG") & Col("l_shipinstruct") == "DELIVER IN PERSON")
            .Join(Part, Equal("l_partkey", "p_partkey"))
            .Where(Kind("Brand#12", 1, 5, "SM CASE", "SM BOX", "SM PACK", "SM PKG")
                | Kind("Brand#23", 10, 10, "MED BAG", "MED BOX", "MED PKG", "MED PACK")
                | Kind("Brand#34", 20, 15, "LG CASE", "LG BOX", "LG PACK", "LG PKG"))
            .Agg(Sum(Revenue));

        static Column Kind(string brand, int quantity, int size, params string[] containers) =>
            Col("p_brand") == brand & Col("p_container").IsIn(containers)
            & Col("l_quantity").Between(quantity, quantity + 10) & Col("p_size").Between(1, size);
    }

    private DataFrame Q20()
    {
        var shipped = Lineitem.Where(During("l_shipdate", 1994, 1, months: 12))
            .GroupBy("l_partkey", "l_suppkey")
            .Agg((0.5m * Sum("l_quantity")).As("half"));
        var overstocked = Partsupp
            .Join(Part.Where(Col("p_name").StartsWith("forest")), Equal("ps_partkey", "p_partkey"), "semi")
            .Join(
                shipped,
                Equal("ps_partkey", "l_partkey") & Equal("ps_suppkey", "l_suppkey") & Col("ps_availqty") > Col("half"));
        return SuppliersOf("CANADA")
            .Join(overstocked, Equal("s_suppkey", "ps_suppkey"), "semi")
            .Select("s_name", "s_address")
            .OrderBy("s_name");
    }

    private DataFrame Q21()
    {
        var lines = Lineitem;
        var late = lines.Where(Col("l_receiptdate") > Col("l_commitdate"));
        var ofAnother = Equal("own.l_orderkey", "other.l_orderkey") & !Equal("own.l_suppkey", "other.l_suppkey");
        return late.As("own")
            .Join(SuppliersOf("SAUDI ARABIA"), Equal("l_suppkey", "s_suppkey"))
            .Join(Orders.Where(Col("o_orderstatus") == "F"), Equal("l_orderkey", "o_orderkey"))
            .Join(lines.As("other"), ofAnother, "semi")
            .Join(late.As("other"), ofAnother, "anti")
            .GroupBy("s_name")
            .Count()
            .OrderBy(Desc("count"), "s_name")
            .Limit(100);
    }

    private DataFrame Q22()
    {
        var chosen = Customer
            .WithColumn("code", Col("c_phone").Substr(1, 2))
            .Where(Col("code").IsIn("13", "31", "23", "29", "30", "18", "17"));
        return chosen
            .Where(Col("c_acctbal") > chosen.Where(Col("c_acctbal") > 0).Agg(Avg("c_acctbal")).Scalar())
            .Join(Orders, Equal("c_custkey", "o_custkey"), "anti")
            .GroupBy("code")
            .Agg(Count("*"), Sum("c_acctbal"))
            .OrderBy("code");
    }
}
