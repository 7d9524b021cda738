using Antlr4.Runtime;
using Frames.Catalyst.Functions.Temporal;
using Frames.Catalyst.Parsing.Generated;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using static Frames.Catalyst.Parsing.Generated.SqlParser;

namespace Frames.Catalyst.Parsing;

/// <summary>Builds function calls, those with a syntax of their own too, and the windows that they run over.</summary>
internal sealed class CallBuilder(SourceText source)
{
    public CallSyntax Build(CallContext call)
    {
        var (arguments, clauses) = (call.callArguments(), call.callClauses());
        var built = new CallSyntax(call.qualifiedName().Parts(), [.. arguments.argument().Select(Build)])
        {
            IsDistinct = arguments.DISTINCT() is not null,
            Filter = source.Expressions.BuildOptional(clauses.expression()),
            WithinGroup = source.Expressions.Build(clauses.sortItems()),
            IgnoreNulls =
                (arguments.nullTreatment() ?? clauses.nullTreatment()) is { } nulls ? nulls.IGNORE() is not null : null,
            Over = clauses.window() is { } window ? Build(window) : null,
        };
        return ApplySpecialSyntax(built, arguments);
    }

    public CallSyntax Build(TableCallContext call) =>
        new(call.qualifiedName().Parts(), [.. call.argument().Select(Build)]) { Position = source.At(call) };

    /// <summary>Puts a WINDOW clause, if there is one, over a query.</summary>
    public Plan WithWindows(WindowsContext? clause, Plan query)
    {
        if (clause is null)
        {
            return query;
        }

        var windows = new Dictionary<string, WindowSyntax>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, window) in clause.name().Zip(clause.window()))
        {
            if (!windows.TryAdd(name.Unquoted(), Build(window)))
            {
                throw source.Error(
                    name,
                    "INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION",
                    $"The window {name.GetText()} is defined twice.");
            }
        }

        return new WithWindows(windows, [query]);
    }

    private Expression Build(ArgumentContext argument)
    {
        var value = argument.expression() is { } expression
            ? source.Expressions.Build(expression)
            : new SubquerySyntax(
                SubqueryKind.Table,
                argument.query() is { } query
                    ? source.Queries.Build(query)
                    : new TableName(argument.qualifiedName().Parts()),
                []);
        if ((argument.AS() is null ? argument.bareName() : (ParserRuleContext)argument.anyName()[^1]) is { } alias)
        {
            value = new Aliased(value, [alias.Unquoted()]);
        }

        return argument.FAT_ARROW() is null ? value : new NamedArgument(argument.anyName(0).Unquoted(), [value]);
    }

    private CallSyntax ApplySpecialSyntax(CallSyntax call, CallArgumentsContext arguments)
    {
        var keywords = arguments.separator()
            .Select(separator => separator.Start)
            .Prepend(arguments.leadingFrom)
            .OfType<IToken>()
            .ToList();
        var shape = keywords.TrueForAll(token => token.Type == SqlLexer.COMMA)
            ? ""
            : string.Join(' ', keywords.Select(token => token.Text));
        return (call.SimpleName, shape.ToUpperInvariant(), call.Operands) switch
        {
            ("trim", "FROM", [_] or [_, _]) => call with { Name = [TrimName(arguments.side)] },
            _ when (arguments.side ?? arguments.leadingFrom) is { } misplaced => throw source.SyntaxError(misplaced),
            ("extract", "FROM", [var field, var value]) => call with { Operands = [Unit(field), value] },
            ("substring" or "substr", "FROM" or "FROM FOR" or "FROM ," or ", FOR", _) => call,
            ("overlay", "PLACING FROM" or "PLACING FROM FOR", _) => call,
            (_, not "", _) => throw source.SyntaxError(keywords.First(token => token.Type != SqlLexer.COMMA)),
            ("timestampadd" or "dateadd" or "date_add", _, [ColumnName or Literal, _, _]) =>
                WithUnit(call, "timestampadd", arguments),
            ("timestampdiff" or "datediff" or "date_diff" or "timediff", _, [ColumnName or Literal, _, _]) =>
                WithUnit(call, "timestampdiff", arguments),
            _ => call,
        };
    }

    private static string TrimName(IToken? side) =>
        side?.Type switch { SqlLexer.LEADING => "ltrim", SqlLexer.TRAILING => "rtrim", _ => "trim" };

    private static Expression Unit(Expression unit) =>
        unit is ColumnName { Parts: [var name] } ? Literal.Of(name) : unit;

    private CallSyntax WithUnit(CallSyntax call, string name, CallArgumentsContext arguments) =>
        call.Operands[0] is ColumnName { Parts: [var unit] } && TimeUnit.Named(unit) is not null
            ? call with { Name = [name], Operands = [Literal.Of(unit), .. call.Operands[1..]] }
            : throw source.Error(
                arguments.argument(0),
                call.Operands[0] is Literal ? "INVALID_PARAMETER_VALUE.DATETIME_UNIT" : "UNRESOLVED_ROUTINE",
                $"The first argument of {call.SimpleName} must be a unit without quotes, such as DAY or HOUR.");

    private WindowSyntax Build(WindowContext window) => new(
        window.name()?.Unquoted(),
        source.Expressions.Build(window.expressions()),
        source.Expressions.Build(window.sortItems()),
        window.frame() is not { } frame ? null : new FrameSyntax(
            frame.RANGE() is not null,
            Build(frame.frameBound(0)),
            frame.frameBound(1) is { } upper ? Build(upper) : FrameBound.CurrentRow));

    private FrameBound Build(FrameBoundContext bound) => new(
        bound.PRECEDING() is not null ? -1 : bound.FOLLOWING() is not null ? 1 : 0,
        bound.value() is { } offset ? source.Expressions.Build(offset) : null);
}
