using Frames.Catalyst.Analysis.Scalars;
using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Analysis.Relations;

/// <summary>Resolves generators in LATERAL VIEW and in FROM.</summary>
internal static class GeneratorResolver
{
    public static Resolved Resolve(LateralView view, QueryEnvironment environment)
    {
        var input = environment.Resolve(view.Input);
        var generator = Bind(view.Call, input, environment)
            ?? throw new FramesException(
                "UNSUPPORTED_GENERATOR.NOT_GENERATOR", $"{view.Call.Name[^1]} is no generator, such as explode.");
        generator = generator with { IsOuter = generator.IsOuter || view.IsOuter };
        var columns = Columns(generator, view.Columns)
            .Map(column => column with { Qualifier = view.Alias is { } alias ? [alias] : [] });
        return input with
        {
            Plan = new Generate(generator, columns, input.Plan),
            Columns = [.. input.Columns, .. columns]
        };
    }

    /// <summary>The generator that a call stands for, or null if it is another kind of function.</summary>
    public static Generator? Bind(CallSyntax call, Resolved input, QueryEnvironment environment) =>
        CallResolver.Bind(call, new Scope(environment, input, Clause.GeneratorArgument)) as Generator;

    /// <summary>New columns for a generator's results: under the given names, or its own if there are none.</summary>
    public static Seq<ColumnRef> Columns(Generator generator, Seq<string> names)
    {
        var fields = generator.Type.Fields;
        return names.IsEmpty || names.Count == fields.Count
            ? [.. fields.Select((field, i) => new ColumnRef(names.IsEmpty ? field.Name : names[i], field.DataType))]
            : throw new FramesException(
                "UDTF_ALIAS_NUMBER_MISMATCH",
                $"{generator.Name} makes {fields.Count} columns, but {names.Count} names are given.");
    }
}
