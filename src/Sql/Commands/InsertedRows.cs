using Frames.Catalyst.Analysis;
using Frames.Catalyst.Analysis.Scalars;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Types;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>Gives the rows of an INSERT the table's columns, in their order and types.</summary>
internal sealed class InsertedRows(TableEntry table, PartitionSpec partition, StatementRun run)
{
    private QueryEnvironment Environment => run.Environment;

    public Project Arrange(Insert insert)
    {
        var places = insert.Columns.IsEmpty
            ? [.. Enumerable.Range(0, table.Columns.Count).Except(partition.Values.Keys)]
            : insert.Columns.Map(PlaceOf);
        var query = Environment.Resolve(DefaultValues.Fill(insert.Query, places.Map(DefaultOf)));
        places = insert.ByName ? query.Columns.Map(column => PlaceOf(column.Name)) : places;
        if (places.Count != query.Columns.Count)
        {
            var subclass = places.Count < query.Columns.Count ? "TOO_MANY_DATA_COLUMNS" : "NOT_ENOUGH_DATA_COLUMNS";
            throw new FramesException(
                $"INSERT_COLUMN_ARITY_MISMATCH.{subclass}",
                $"INSERT needs {places.Count} values for each row, but got {query.Columns.Count}.");
        }

        var values = new Dictionary<int, Expression>(partition.Values);
        foreach (var (place, column) in places.Zip(query.Columns))
        {
            if (!values.TryAdd(place, insert.ByName ? ByName(column, table.Columns[place]) : column))
            {
                throw new FramesException(
                    "COLUMN_ALREADY_EXISTS", $"INSERT gives {Names.Quote(table.Columns[place].Name)} two values.");
            }
        }

        var stored = table.Columns.Select((column, place) =>
            Stored(values.GetValueOrDefault(place) ?? Environment.ResolveStandalone(DefaultOf(place)), column));
        return new Project([.. stored], query.Plan);
    }

    private Expression ByName(Expression value, ColumnSyntax column) => new FieldsByName(Environment)
    {
        Missing = path => new("INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_FIND_DATA", $"The rows have no field {path}."),
        Extra = path => new("INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_STRUCT_FIELDS", $"The table has no field {path}."),
    }.Arrange(value, column.Type!, column.Name);

    private int PlaceOf(string name) => TableDefinitions.PlaceOf(name, table.Columns, Environment);

    private Expression DefaultOf(int place) => table.Columns[place] is { Default: { } text, Type: { } type }
        ? new CastSyntax([Environment.Reader.ReadExpression(text)], type)
        : Literal.Null(DataTypes.Null);

    private Alias Stored(Expression value, ColumnSyntax column)
    {
        value = run.Binding.Store(value, column.Type!, column.Name);
        if (column.Nullable || !value.Nullable)
        {
            return new Alias(value, column.Name);
        }

        var message = $"{Names.Quote(column.Name)} is NOT NULL, but a row has no value for it.";
        var refuse = new ScalarFunction(
            "assert_not_null", value.Type, () => _ => throw new FramesException("NOT_NULL_ASSERT_VIOLATION", message));
        return new Alias(new Coalesce([value, new Call(refuse with { IsDeterministic = false }, [])]), column.Name);
    }
}
