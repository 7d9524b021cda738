using Frames.Catalyst.Expressions;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Types;

namespace Frames.Sql;

/// <summary>
/// The operations on missing values, which are nulls and NaN. Each works on the named columns, or on all if none is
/// named.
/// </summary>
public sealed class DataFrameNaFunctions
{
    private readonly DataFrame _frame;

    internal DataFrameNaFunctions(DataFrame frame) => _frame = frame;

    /// <summary>Drops the rows in which <c>any</c>, or <c>all</c>, of the columns are missing.</summary>
    public DataFrame Drop(string how = "any", params string[] columns) => how.ToLowerInvariant() switch
    {
        "any" => Drop(Chosen(columns).Count, columns),
        "all" => Drop(1, columns),
        _ => throw new ArgumentException("It must be any or all.", nameof(how)),
    };

    /// <summary>Drops the rows in which fewer than so many of the columns have a value.</summary>
    public DataFrame Drop(int minNonNulls, params string[] columns)
    {
        var present = Chosen(columns).Map(column => Present(column).IsNotNull());
        return _frame.Where(minNonNulls == present.Count
            ? present.Aggregate(Functions.Lit(true), (all, next) => all & next)
            : present.Aggregate(Functions.Lit(0), (count, next) => count + next.Cast(DataTypes.Integer))
                >= minNonNulls);
    }

    /// <summary>Fills in a value, in the columns of its kind: numbers, text, booleans, dates and so on.</summary>
    public DataFrame Fill(object value, params string[] columns)
    {
        var (literal, chosen) = (ClrValues.ToLiteral(value), Chosen(columns));
        return Change(column => chosen.Contains(column) && IsOfKind(column, literal) ? Filled(column, literal) : null);
    }

    /// <summary>Fills in a value for each of some columns.</summary>
    public DataFrame Fill<TValue>(Dictionary<string, TValue> values)
    {
        var literals =
            values.ToDictionary(entry => _frame.ColumnNamed(entry.Key), entry => ClrValues.ToLiteral(entry.Value));
        return Change(column => literals.TryGetValue(column, out var literal) ? Filled(column, literal) : null);
    }

    /// <summary>Replaces values by others, which may be null, in the columns of their kind.</summary>
    public DataFrame Replace<TOld, TNew>(IReadOnlyDictionary<TOld, TNew> replacements, params string[] columns)
    {
        var pairs =
            replacements.Select(pair => (Old: ClrValues.ToLiteral(pair.Key), New: Functions.Lit(pair.Value))).ToList();
        var chosen = Chosen(columns);
        return Change(column =>
            chosen.Contains(column) && pairs.Count > 0 && IsOfKind(column, pairs[0].Old) ? Replaced(column) : null);

        Column Replaced(ColumnRef column)
        {
            var value = new Column(column);
            var arms = pairs.SelectMany(pair => new[] { value == new Column(pair.Old), pair.New.Cast(column.Type) });
            return new(context => new CaseSyntax(context.Build([.. arms, value])));
        }
    }

    /// <summary>A column's value, with null for NaN.</summary>
    private static Column Present(ColumnRef column) => column.Type is FloatType or DoubleType
        ? Functions.When(!new Column(column).IsNaN(), new Column(column))
        : new Column(column);

    private static bool IsOfKind(ColumnRef column, Literal value) =>
        (column.Type, value.Type) is (NumericType, NumericType) or (StringType, StringType)
            || column.Type == value.Type;

    private static Column Filled(ColumnRef column, Literal value) =>
        Column.Apply("coalesce", Present(column), new Column(value).Cast(column.Type));

    private Seq<ColumnRef> Chosen(string[] names) =>
        names.Length == 0 ? _frame.Query.Columns : [.. names.Select(_frame.ColumnNamed)];

    private DataFrame Change(Func<ColumnRef, Column?> change) =>
        _frame.Select(
            [.. _frame.Query.Columns.Select(column => change(column)?.As(column.Name) ?? new Column(column))]);
}
