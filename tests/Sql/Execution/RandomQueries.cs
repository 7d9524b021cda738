namespace Frames.Sql.Tests.Execution;

/// <summary>
/// Writes random queries that mean the same in Spark SQL and in DuckDB. Every relation has the same five columns, so
/// that any can stand wherever another can: two integers, a decimal, a string and a date.
/// </summary>
internal sealed class RandomQueries(Random random)
{
    private const string Columns = "k, n, d, s, t";

    private int _aliases;

    /// <summary>The rows of each table, and how many different keys they have. Every column has nulls.</summary>
    public static (string Name, int Rows, int Keys)[] Tables { get; } =
        [("nothing", 0, 1), ("tiny", 7, 5), ("small", 60, 40), ("medium", 700, 900), ("large", 9000, 6000)];

    /// <summary>A query whose columns are all text.</summary>
    public string Next() =>
        $"SELECT {string.Join(", ", Columns.Split(", ").Select(c => $"CAST({c} AS STRING)"))} FROM "
        + $"{Relation(random.Next(1, 4))} q";

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    private string Either(params Func<string>[] choices) => choices[random.Next(choices.Length)]();

    private string Alias() => $"r{_aliases++}";

    private string Table() => Pick("nothing", "tiny", "tiny", "small", "small", "medium", "medium", "large");

    private string Small() => Pick("nothing", "tiny", "tiny", "small");

    private string Relation(int depth)
    {
        if (depth == 0)
        {
            return Table();
        }

        var (a, b) = (Alias(), Alias());
        var input = $"{Relation(depth - 1)} {a}";
        return "(" + Either(
            () => $"SELECT * FROM {input} WHERE {Predicate(a, 2)}",
            () =>
                $"SELECT * FROM {input} WHERE {Subquery(a)} {Pick("", $"AND {Predicate(a, 0)}", $"OR {Predicate(a, 0)}")}",
            () =>
                $"SELECT {Number(a)} AS k, {Either(() => Number(a), () => Scalar(a))} AS n, d, {Text(a)} AS s, t FROM {input}",
            () => Join(a, b, input, depth),
            () => Join(a, b, input, depth),
            () => Aggregate(a, input),
            () => $"SELECT k, CAST({Window()} % 1000 AS INT) AS n, d, s, t FROM {input}",
            () =>
                $"SELECT * FROM {input} {Pick("UNION ALL", "UNION", "EXCEPT", "INTERSECT", "EXCEPT ALL")} SELECT * FROM {Relation(depth - 1)} {b}",
            () =>
                $"WITH {b} AS (SELECT DISTINCT * FROM {input}) SELECT * FROM {b} WHERE {Predicate(b, 0)} UNION ALL SELECT * FROM {b} WHERE {Predicate(b, 0)}",
            () =>
                $"SELECT * FROM {input} ORDER BY {TotalOrder()} LIMIT {Pick("0", "1", "20", "5000", "60000")} OFFSET {Pick("0", "3")}")
                    + ")";
    }

    private string Join(string a, string b, string left, int depth)
    {
        // A loose condition needs a small side, or the result would be huge.
        var (right, condition) = random.Next(4) == 0
            ? (
                Pick("nothing", "tiny"),
                Pick(
                    $"{a}.n < {b}.n",
                    $"{a}.s = {b}.s",
                    $"{a}.n IS NOT DISTINCT FROM {b}.n",
                    $"{a}.k = {b}.k OR {a}.n = {b}.n"))
            : (
                Table(),
                $"{a}.k = {b}.k"
                    + Pick(
                        "",
                        "",
                        $" AND {a}.n = {b}.n",
                        $" AND {a}.s = {b}.s",
                        $" AND {a}.d <> {b}.d",
                        $" AND {Predicate(b, 0)}",
                        $" AND {Predicate(a, 0)}"));
        var c = Alias();
        var third =
            depth > 1 && random.Next(2) == 0 ? $" {Pick("", "LEFT")} JOIN {Table()} {c} ON {c}.k = {Pick(a, b)}.k" : "";
        var columns = Columns.Split(", ").Select(column => $"{Pick(a, b)}.{column}");
        return $"SELECT {string.Join(", ", columns)} FROM {left} {Pick("", "", "LEFT", "RIGHT", "FULL")} JOIN {right} {b} ON {condition}{third}"
            + Pick("", $" WHERE {Predicate(Pick(a, b), 1)}");
    }

    private string Aggregate(string a, string input)
    {
        var keys = Pick("", "k", "s", "k, s", "n, t", "s, n, k");

        // DuckDB gives a rollup of no rows a grand total, and Spark does not.
        var having = Pick(keys == "" ? "" : " HAVING count(*) > 0", " HAVING count(*) > 1");
        var count = Pick(
            "count(*)",
            "count(s)",
            "count(DISTINCT k)",
            "sum(DISTINCT n)",
            "count(DISTINCT s) + count(DISTINCT n)",
            $"sum(n) FILTER (WHERE {Predicate(a, 0)})");
        string Column(string name, string aggregate) =>
            keys.Contains(name, StringComparison.Ordinal) ? name : $"{aggregate} AS {name}";
        return $"SELECT {Column("k", "min(k)")}, {Column("n", $"CAST(({count}) % 1000 AS INT)")}, CAST(sum(d) % 1000 AS DECIMAL(12, 2)) AS d, "
            + $"{Column("s", "max(s)")}, {Column("t", "min(t)")} FROM (SELECT * FROM {input}) {a}"
            + (keys == "" ? "" : $" GROUP BY {Pick(keys, keys, $"ROLLUP ({keys})")}")
            + having;
    }

    private string Window()
    {
        var partition = Pick("", "PARTITION BY s", "PARTITION BY k");
        var order = $"ORDER BY n {Pick("ASC", "DESC")} NULLS {Pick("FIRST", "LAST")}";
        var frame =
            Pick("", "RANGE BETWEEN 2 PRECEDING AND 1 FOLLOWING", "RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING");
        var rows = Pick(
            "ROWS BETWEEN 100 PRECEDING AND 3 PRECEDING",
            "ROWS BETWEEN 1 PRECEDING AND 2 FOLLOWING",
            "ROWS UNBOUNDED PRECEDING");
        return Pick(
            $"{Pick("rank()", "dense_rank()")} OVER ({partition} {order})",
            $"{Pick("sum(k)", "count(s)", "max(k)")} OVER ({partition} "
            + $"{Pick("", $"{order} {frame}", $"ORDER BY {TotalOrder()} {rows}")})",
            $"{Pick("row_number()", "ntile(7)", "lag(n, 2, -1)", "lead(k)")} OVER ({partition} ORDER BY "
            + $"{TotalOrder()})");
    }

    private string TotalOrder() => string.Join(", ", Columns.Split(", ").OrderBy(_ => random.Next())
        .Select(column => $"{column} {Pick("ASC", "DESC")} NULLS {Pick("FIRST", "LAST")}"));

    private string Subquery(string outer)
    {
        var b = Alias();
        var from = Either(
            () => $"FROM {Table()} {b} WHERE {Predicate(b, 0)}",
            () => $"FROM {Table()} {b} WHERE {b}.k = {outer}.k {Pick("", $"AND {b}.n <> {outer}.n")}",
            () => $"FROM {Small()} {b} WHERE {b}.n > {outer}.n");
        return Either(
            () => $"{Pick("", "NOT")} EXISTS (SELECT 1 {from})",
            () => $"{outer}.{Pick("k", "n")} {Pick("", "NOT")} IN (SELECT {b}.{Pick("k", "n")} {from})",
            () => $"{outer}.n < {Scalar(outer)}");
    }

    private string Scalar(string outer)
    {
        var b = Alias();
        return Either(
            () => $"(SELECT max({b}.n) FROM {Table()} {b})",
            () =>
                $"(SELECT CAST({Pick("count(*)", $"min({b}.n)", "count(*) + 1")} AS INT) FROM {Table()} {b} WHERE {b}.k = {outer}.k)",
            () => $"(SELECT {b}.n FROM {Table()} {b} WHERE {b}.k = {outer}.k ORDER BY {b}.n NULLS LAST LIMIT 1)");
    }

    private string Predicate(string a, int depth) => depth > 0 && random.Next(3) > 0
        ? $"{Pick("", "", "NOT")} ({Predicate(a, depth - 1)} {Pick("AND", "OR")} {Predicate(a, depth - 1)})"
        : Either(
            () => $"{Number(a)} {Pick("=", "<>", "<", "<=", ">", ">=")} {random.Next(-2, 12)}",
            () => $"{a}.k {Pick("<", ">", "<>")} {Pick($"{a}.n", "30", "3000000000", "2.5")}",
            () => $"{a}.d * {Pick("2", "0.5")} {Pick("<", ">=")} {Pick("100", "33.333", $"{a}.k")}",
            () => $"{a}.{Pick("k", "n", "s", "t")} IS {Pick("", "NOT")} NULL",
            () =>
                $"{a}.n {Pick("", "NOT")} IN ({Pick("1, 2", "1, 3, 5, 7, 9", "2, NULL", $"4, {a}.k", "1, 2, 3, 4, NULL")})",
            () =>
                $"{Text(a)} {Pick("= 'text 3'", "> 'text 2'", "LIKE '%long%1'", "IN ('text 1', 'text 2', 'x', 'y', '')")}",
            () => $"{a}.t BETWEEN DATE '2020-02-01' AND DATE '2020-0{random.Next(2, 9)}-15'");

    private string Number(string a) => Pick(
        $"{a}.k",
        $"{a}.n",
        $"{a}.k + {a}.n",
        $"{a}.k % 700 - 1",
        $"coalesce({a}.n, {a}.k, 0)",
        $"CASE WHEN {a}.n > 4 THEN {a}.k WHEN {a}.s IS NULL THEN {a}.n END");

    private string Text(string a) =>
        Pick(
            $"{a}.s",
            $"{a}.s",
            $"substr({a}.s, 1, 6)",
            $"coalesce({a}.s, 'x')",
            $"CASE WHEN {a}.n < 5 THEN {a}.s ELSE 'y' END");
}
