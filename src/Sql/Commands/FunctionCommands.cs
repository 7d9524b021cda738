using Frames.Catalyst.Analysis;
using Frames.Catalyst.Analysis.Scalars;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Types;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>CREATE and DROP FUNCTION.</summary>
internal sealed class FunctionCommands(StatementRun run)
{
    private SessionCatalog Catalog => run.Catalog;

    public void Run(CreateFunction create)
    {
        var name = NameOf(create.Name, create.IsTemporary);
        RequireValidSignature(create);
        var body = run.Save(create.BodyIsQuery && !create.ReturnsTable ? $"({create.Body})" : create.Body);
        var results = create.ReturnType is { } type ? [new ColumnSyntax("result", type)] : create.ReturnColumns;
        var function =
            new SqlFunction(name.Parts, create.Parameters, body, create.ReturnsTable, results, create.Comment);
        var own = new StatementRun(run.Session);
        function = function with { Results = SqlFunctionResolver.InferResults(function, own.Environment) };
        if (name.IsTemporary)
        {
            Catalog.TemporaryFunctions.AddOrUpdate(name.Name, function, (_, existing) => Choose(existing));
            return;
        }

        own.RequireNothingTemporary(name);
        Catalog.UpdateDatabase(name.Database!, database =>
            database with
            {
                Functions =
                database.Functions.SetItem(name.Name, Choose(database.Functions.GetValueOrDefault(name.Name)))
            });

        SqlFunction Choose(SqlFunction? existing) =>
            existing is null || create.OnConflict == OnConflict.Replace ? function
                : create.OnConflict == OnConflict.Ignore ? existing
                : throw new FramesException(
                    "ROUTINE_ALREADY_EXISTS", $"The function {name} exists. Drop it, or add OR REPLACE.");
    }

    public void Run(DropFunction drop)
    {
        var name = NameOf(drop.Name, drop.IsTemporary);
        var existed = name.IsTemporary
            ? Catalog.TemporaryFunctions.TryRemove(name.Name, out _)
            : Catalog.Database(name.Database!).Functions.ContainsKey(name.Name);
        if (!existed && !drop.IfExists)
        {
            throw new FramesException("ROUTINE_NOT_FOUND", $"There is no function {name}.");
        }

        if (existed && !name.IsTemporary)
        {
            Catalog.UpdateDatabase(name.Database!, database =>
                database with { Functions = database.Functions.Remove(name.Name) });
        }
    }

    private ObjectName NameOf(Seq<string> parts, bool isTemporary) => !isTemporary ? Catalog.NewName(parts)
        : parts is [var only] ? new(null, only.ToLowerInvariant())
        : throw new FramesException(
            "INVALID_SQL_SYNTAX.CREATE_TEMP_FUNC_WITH_DATABASE", "The name of a temporary function has no database.");

    private void RequireValidSignature(CreateFunction create)
    {
        var types = create.Parameters.Concat(create.ReturnColumns)
            .Select(column => column.Type)
            .Append(create.ReturnType)
            .OfType<DataType>();
        var (errorClass, problem) = create switch
        {
            _ when Repeats(create.Parameters) => ("DUPLICATE_ROUTINE_PARAMETER_NAMES", "Two parameters have one name."),
            _ when Repeats(create.ReturnColumns) =>
                ("DUPLICATE_ROUTINE_RETURNS_COLUMNS", "Two result columns have one name."),
            _ when create.Parameters.SkipWhile(parameter => parameter.Default is null)
                .Any(parameter => parameter.Default is null) =>
                (
                    "USER_DEFINED_FUNCTIONS.NOT_A_VALID_DEFAULT_PARAMETER_POSITION",
                    "After a parameter with a default, all need one."),
            _ when types.Any(type => type.Contains(part => part is CharType or VarcharType)) =>
                (
                    "UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING",
                    "A function takes and returns STRING, and not CHAR or VARCHAR."),
            { ReturnsTable: true, BodyIsQuery: false } =>
                ("USER_DEFINED_FUNCTIONS.SQL_TABLE_UDF_BODY_MUST_BE_A_QUERY", "A table function must return a query."),
            { IsTemporary: true, Name: [var name] } when FunctionRegistry.Find(name) is not null =>
                ("ROUTINE_ALREADY_EXISTS", $"{name} is a built-in function."),
            _ => (null, ""),
        };
        if (errorClass is not null)
        {
            throw new FramesException(errorClass, problem);
        }

        bool Repeats(Seq<ColumnSyntax> columns) =>
            columns.DistinctBy(column => column.Name, run.Environment.NameComparer).Count() < columns.Count;
    }
}
