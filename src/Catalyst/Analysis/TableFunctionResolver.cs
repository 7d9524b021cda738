using Frames.Catalyst.Casts;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>Resolves a function in FROM: <c>range</c>, a generator, or a table function written in SQL.</summary>
internal static class TableFunctionResolver
{
    public static Resolved Resolve(TableFunction function, QueryEnvironment environment)
    {
        var call = function.Call;
        if (SqlFunctionResolver.Find(call, environment) is { } defined)
        {
            return SqlFunctionResolver.ResolveTable(defined, call, environment);
        }

        if (call.SimpleName == "range")
        {
            return new(Range(call, environment));
        }

        return call.SimpleName is { } name && FunctionRegistry.Find(name) is not null
            && GeneratorResolver.Bind(call, Resolved.OneRow, environment) is { } generator
            ? new(new Generate(generator, GeneratorResolver.Columns(generator, []), LocalRelation.OneRow))
            : throw new FramesException(
                "UNRESOLVABLE_TABLE_VALUED_FUNCTION", $"There is no table function {Names.Quote(call.Name)}.");
    }

    private static RangeRelation Range(CallSyntax call, QueryEnvironment environment)
    {
        Seq<ColumnRef> id = [new("id", DataTypes.Long, nullable: false)];
        return call.Operands.Map(Number) switch
        {
            [var end] => new(id, 0, end, 1),
            [var start, var end] => new(id, start, end, 1),
            [_, _, 0, ..] or [_, _, _, < 1 or > int.MaxValue] =>
                throw new FramesException(
                    "FAILED_FUNCTION_CALL", "The step of range cannot be 0, and it needs at least one partition."),
            [var start, var end, var step] => new(id, start, end, step),
            [var start, var end, var step, var partitions] => new(id, start, end, step, (int)partitions),
            _ => throw new FramesException(
                "WRONG_NUM_ARGS.WITHOUT_SUGGESTION",
                "range takes an end, or a start, an end, a step and a number of partitions."),
        };

        long Number(Expression argument) => argument is NamedArgument
            ? throw new FramesException("NAMED_PARAMETERS_NOT_SUPPORTED", "range does not take arguments by name.")
            : environment.Fold(argument) switch
            {
                null => throw new FramesException("NON_FOLDABLE_ARGUMENT", "The arguments of range must be constants."),
                { Value: not null, Type: NumericType or StringType } value
                    when ConstantEvaluator.Evaluate(
                        environment.Binding.ImplicitCast(value, DataTypes.Long)) is long number => number,
                var other => throw new FramesException(
                    "UNEXPECTED_INPUT_TYPE", $"range needs whole numbers, not {environment.Binding.NameOf(other)}."),
            };
    }
}
