using System.Linq.Expressions;
using System.Text.Json;
using Frames.Core;

namespace Frames.Sql.Tests.Api;

/// <summary>
/// Compares LINQ on a Dataset with LINQ to Objects, on random data with nulls, NaN and extreme numbers.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1829", Justification = "Count() is under test.")]
public sealed class LinqPropertyTests : ApiTest
{
    private static readonly string?[] Texts = [null, "", "a", "ab", " a\t", "B%", "ß", "😀b"];
    private static readonly int[] Integers = [0, 1, -1, 2, 7, -7, int.MaxValue, int.MinValue + 1];
    private static readonly double[] Doubles = [0, 1.5, -2.5, 1e300, double.NaN, double.NegativeInfinity];
    private static readonly List<string?> Chosen = ["a", null];

    /// <summary>Lambdas by result type, which the generator nests in each other.</summary>
    private static readonly LambdaExpression[] Parts =
    [
        (Item x) => x.A, (Item x) => x.N, (Item x) => x.S, (Item x) => x.D, (Item x) => x.M, (Item x) => x.Day.Month,
        (Item x) => x.Day.AddDays(40).DayNumber, (Item x) => x.List.Count, (Item x) => x.List.Contains(1),
        (Item x) => x.Kind > DayOfWeek.Monday,
        (Item x) => x.S != null && x.S.StartsWith('a'), (Item x) => x.S == null ? 0 : x.S.Length,
        (Item x) => x.S == null ? null : x.S.Trim(),
        (Item x) => x.S == null ? "" : x.S.ToUpperInvariant(), (Item x) => x.A == 0 ? 0 : 100 / x.A,
        (int a, int b) => a + b, (int a, int b) => a * b, (int a) => a / 2, (int a) => a % 3, (int a) => -a,
        (int a, int b) => a ^ b,
        (int a, int b) => Math.Max(a, b), (int a) => a << 3, (int? a, int b) => a ?? b, (int? a, int b) => a + b,
        (double a) => (int)a,
        (int a) => (double)a, (double a, double b) => a / b, (double a, double b) => a - b,
        (decimal a) => Math.Round(a * 1.5m, 2),
        (decimal a, int b) => a + b, (string? a, string? b) => a + b, (bool c, string? a, string? b) => c ? a : b,
        (bool c, int? a) => c ? a : null,
        (int a, int b) => a < b, (int? a, int? b) => a == b, (int? a, int b) => a != b, (int? a, int? b) => a >= b,
        (int? a) => a.HasValue,
        (double a, double b) => a == b, (double a, double b) => a <= b, (double a, double b) => a > b,
        (decimal a, decimal b) => a > b,
        (string? a, string? b) => a == b, (string? a) => a != "a", (string? a) => string.IsNullOrEmpty(a),
        (string? a) => Chosen.Contains(a),
        (bool a, bool b) => a && b, (bool a, bool b) => a || b, (bool a) => !a,
    ];

    private static readonly JsonSerializerOptions Json = new()
    {
        IncludeFields = true,
        NumberHandling = System.Text.Json.Serialization.JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    [Fact]
    public void Random_lambdas_give_the_results_of_CSharp()
    {
        var random = new Random(6);
        var items = Items(random, 60);
        var dataset = Session.CreateDataset(items);
        for (var round = 0; round < 60; round++)
        {
            var test = Lambda<bool>(random);
            Assert.True(
                items.Where(test.Compile()).Select(x => x.Id)
                    .SequenceEqual(dataset.Where(test).Select(x => x.Id).Collect()),
                $"{test}");
            Same(Lambda<int>(random));
            Same(Lambda<int?>(random));
            Same(Lambda<string?>(random));
            Same(Lambda<double>(random));
            Same(Lambda<decimal>(random));
        }

        void Same<T>(Expression<Func<Item, T>> selector) =>
            Assert.True(
                items.Select(selector.Compile()).SequenceEqual(dataset.Select(selector).Collect()), $"{selector}");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(40)]
    public void Operators_give_the_results_of_LINQ_to_Objects(int count)
    {
        var random = new Random(count);
        var (xs, ys) = (Items(random, count), Items(random, count / 2));
        var (dx, dy) = (Session.CreateDataset(xs).Repartition(3), Session.CreateDataset(ys));

        Assert.Equal(
            xs.OrderByDescending(x => x.N).ThenBy(x => x.Id).Skip(1).Take(9).Select(x => x.Id),
            dx.OrderByDescending(x => x.N).ThenBy(x => x.Id).Skip(1).Take(9).Select(x => x.Id).Collect());
        SameItems(xs.Select(x => new { x.S, x.N }).Distinct(), dx.Select(x => new { x.S, x.N }).Distinct());
        SameItems(xs.Select(x => x.N).Except(ys.Select(y => y.N)), dx.Select(x => x.N).Except(dy.Select(y => y.N)));
        SameItems(xs.Select(x => x.S).Union(ys.Select(y => y.S)), dx.Select(x => x.S).Union(dy.Select(y => y.S)));
        SameItems(xs.SelectMany(x => x.List, (x, n) => x.Id + n), dx.SelectMany(x => x.List, (x, n) => x.Id + n));
        SameItems(
            xs.Join(ys, x => x.N, y => y.N, (x, y) => new { x.Id, y }),
            dx.Join(dy, x => x.N, y => y.N, (x, y) => new { x.Id, y }));
        SameItems(
            xs.Join(ys, x => new { x.N, x.S }, y => new { y.N, y.S }, (x, y) => x.Id * y.Id),
            dx.Join(dy, x => new { x.N, x.S }, y => new { y.N, y.S }, (x, y) => x.Id * y.Id));
        SameItems(
            xs.LeftJoin(ys, x => x.Id, y => y.Id, (x, y) => y), dx.LeftJoin(dy, x => x.Id, y => y.Id, (x, y) => y));
        SameItems(
            xs.LeftJoin(ys.Select(y => y.Id), x => x.A, n => n, (x, n) => n + 1),
            dx.LeftJoin(dy.Select(y => y.Id), x => x.A, n => n, (x, n) => n + 1));
        SameItems(
            from x in xs
            join y in ys on x.S equals y.S into all
            from y in all.DefaultIfEmpty()
            select new { x.Id, N = all.Count(), Other = y == null ? -1 : y.Id },
            from x in dx
            join y in dy on x.S equals y.S into all
            from y in all.DefaultIfEmpty()
            select new { x.Id, N = all.Count(), Other = y == null ? -1 : y.Id });
        SameForGroups(g => new
        {
            g.Key,
            N = g.Count(x => x.N > 0),
            Sum = g.Sum(x => (long?)x.N),
            Top = g.Max(x => x.N),
            Mean = g.Average(x => x.Id),
            Kinds = g.Select(x => x.N).Distinct().Count(),
        });
        SameForGroups(g => g.Count(x => x.Id > g.Average(y => y.Id)));
        SameItems(
            xs.GroupBy(x => x.Kind, x => x.N).Select(g => $"{g.Key}: {g.Count()} of {string.Join(',', g.Order())}"),
            dx.GroupBy(x => x.Kind, x => x.N).Select(g => $"{g.Key}: {g.Count()} of {string.Join(',', g.Order())}"));
        Assert.Equal(
            xs.GroupBy(x => x.N).Select(g => (g.Key, g.Sum(x => x.Id))).Order(),
            dx.GroupBy(x => x.N).Collect().Select(g => (g.Key, g.Sum(x => x.Id))).Order());

        void SameForGroups<T>(Expression<Func<IGrouping<string?, Item>, T>> summary) => SameItems(
            xs.GroupBy(x => x.S).Where(g => g.Any(x => x.A > 0)).Select(summary.Compile()),
            dx.GroupBy(x => x.S).Where(g => g.Any(x => x.A > 0)).Select(summary));
    }

    private static void SameItems<T>(IEnumerable<T> expected, Dataset<T> actual)
    {
        Assert.Equal(Texts(expected), Texts(actual.Collect()));

        static List<string> Texts(IEnumerable<T> items) =>
            [.. items.Select(item => JsonSerializer.Serialize(item, Json)).Order(StringComparer.Ordinal)];
    }

    private static List<Item> Items(Random random, int count)
    {
        return [.. Enumerable.Range(0, count).Select(id => new Item(
            id,
            Any(Integers),
            random.Next(3) == 0 ? null : Any(Integers),
            Any(Texts),
            Any(Doubles),
            random.Next(-999, 999) / 100m,
            new DateOnly(2024, 1, 1).AddDays(random.Next(400)),
            (DayOfWeek)random.Next(7),
            [.. Enumerable.Range(0, random.Next(3))]))];

        T Any<T>(T[] values) => values[random.Next(values.Length)];
    }

    private static Expression<Func<Item, T>> Lambda<T>(Random random)
    {
        var item = Expression.Parameter(typeof(Item), "x");
        return Expression.Lambda<Func<Item, T>>(Generate(typeof(T), depth: 3), item);

        Expression Generate(Type type, int depth)
        {
            var fitting = Array.FindAll(Parts, part =>
                part.ReturnType == type && (depth > 0 || part.Parameters[0].Type == typeof(Item)));
            var chosen = fitting[random.Next(fitting.Length)];
            var arguments = chosen.Parameters.ToDictionary(parameter => parameter, parameter =>
                parameter.Type == typeof(Item) ? item : Generate(parameter.Type, depth - 1));
            return new Substitution(arguments).Visit(chosen.Body);
        }
    }

    private sealed record Item(
        int Id, int A, int? N, string? S, double D, decimal M, DateOnly Day, DayOfWeek Kind, List<int> List);

    private sealed class Substitution(Dictionary<ParameterExpression, Expression> arguments) : ExpressionVisitor
    {
        protected override Expression VisitParameter(ParameterExpression node) => arguments[node];
    }
}
