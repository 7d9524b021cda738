using Antlr4.Runtime;
using Frames.Catalyst.Parsing.Generated;
using Frames.Catalyst.Syntax;
using Frames.Catalyst.Trees;
using Frames.Core.Configuration;
using static Frames.Catalyst.Parsing.Generated.SqlParser;

namespace Frames.Catalyst.Parsing;

/// <summary>Builds expressions, and gives the grammar's flat lists of operators their precedence.</summary>
internal sealed class ExpressionBuilder(SourceText source)
{
    public static readonly Setting<bool> BangEqualsNot = Setting.Boolean(
        "spark.sql.legacy.bangEqualsNot", false, "Whether ! may stand for NOT in NOT IN, IS NOT NULL and the like.");

    public Seq<Expression> Build(ExpressionsContext? list) => list is null ? [] : [.. list.expression().Select(Build)];

    public Seq<Expression> Build(SelectItemsContext? list) => list is null ? [] : [.. list.selectItem().Select(Build)];

    public Seq<SortOrder> Build(SortItemsContext? list) => list is null ? [] : [.. list.sortItem().Select(Build)];

    public Expression? BuildOptional(ExpressionContext? expression) => expression is null ? null : Build(expression);

    public Expression Build(SelectItemContext item)
    {
        var value = Build(item.expression());
        var names = (item.anyName() ?? (ParserRuleContext?)item.bareName()) is { } name
            ? [name.Unquoted()]
            : item.nameList().Parts();
        return names.IsEmpty ? value : new Aliased(value, names) { Position = source.At(item) };
    }

    public Expression Build(ExpressionContext expression)
    {
        StackGuard.Check();
        var body = Balance(
            "or",
            [.. expression.conjunction().Select(c => Balance("and", [.. c.predicate().Select(Build)], c))],
            expression);
        Seq<string> parameters = [.. expression.lambdaParameters()?.name().Select(Names.Unquoted) ?? []];
        return parameters.IsEmpty ? body : new LambdaSyntax(parameters, [body]) { Position = source.At(expression) };
    }

    public Expression Build(ValueContext value)
    {
        var operands = value.operand();
        if (operands.Length == 1)
        {
            return Build(operands[0]);
        }

        var symbols = Array.ConvertAll(value.@operator(), Symbol);
        var next = 0;
        return Climb(0);

        Expression Climb(int lowest)
        {
            var first = operands[next];
            var left = Build(first);
            while (next < symbols.Length && Precedence(symbols[next]) is var precedence && precedence >= lowest)
            {
                var symbol = symbols[next++];
                var right = Climb(precedence + 1);
                left = Binary(symbol, left, right) with { Position = source.Between(first.Start, operands[next].Stop) };
            }

            return left;
        }
    }

    public Expression Build(OperandContext operand)
    {
        if (operand.ChildCount == 1)
        {
            return Build(operand.primary());
        }

        // A minus sign is part of a number, so that the smallest int is an int.
        var prefixes = operand.prefix().AsSpan();
        Expression value;
        if (prefixes is [.., { Start.Type: SqlLexer.DASH }] && operand.primary() is NumberLiteralContext number)
        {
            value = source.Literals.Number(number, isNegative: true);
            prefixes = prefixes[..^1];
        }
        else
        {
            value = Build(operand.primary());
        }

        foreach (var postfix in operand.postfix())
        {
            value = Apply(postfix, value) with { Position = source.Between(operand.primary().Start, postfix.Stop) };
        }

        for (var i = prefixes.Length - 1; i >= 0; i--)
        {
            var name = prefixes[i].Start.Type switch { SqlLexer.DASH => "-", SqlLexer.PLUS => "+", _ => "~" };
            value = Operation(operand, name, value);
        }

        return value;
    }

    public Operation Operation(ParserRuleContext node, string name, params Seq<Expression> operands) =>
        new(name, operands) { Position = source.At(node) };

    private SortOrder Build(SortItemContext item)
    {
        var direction = item.sortDirection();
        var ascending = direction.DESC() is null;
        return new(
            Build(item.expression()), ascending, direction.NULLS() is null ? ascending : direction.FIRST() is not null);
    }

    private Expression Balance(string name, Seq<Expression> operands, ParserRuleContext node) =>
        operands is [var only] ? only : Syntax.Operation.Balanced(name, operands, source.At(node));

    private Expression Build(PredicateContext predicate)
    {
        var value = Build(predicate.value());
        if (predicate.ChildCount == 1)
        {
            return value;
        }

        if (predicate.test() is { } test)
        {
            var not = test.GetRuleContext<NotContext>(0);
            if (not?.Start.Type == SqlLexer.BANG && !source.Conf.Get(BangEqualsNot))
            {
                throw source.Error(not, "SYNTAX_DISCONTINUED.BANG_EQUALS_NOT", "Write NOT here, and not !.");
            }

            value = Apply(test, value, not is not null, predicate);
        }

        return predicate.not().Aggregate(value, (operand, _) => Operation(predicate, "not", operand));
    }

    private Expression Apply(TestContext test, Expression value, bool isNegated, PredicateContext node)
    {
        return test switch
        {
            BetweenTestContext between => Negate(Operation(node, "between", [value, .. between.value().Select(Build)])),
            InTestContext list when list.query() is { } query =>
                Negate(new SubquerySyntax(SubqueryKind.In, source.Queries.Build(query), [value])
                {
                    Position = source.At(node),
                }),
            InTestContext list => Negate(Operation(node, "in", [value, .. Build(list.expressions())])),
            LikeListTestContext like when like.expressions() is { } patterns => Balance(
                like.ALL() is null ? "or" : "and",
                Build(patterns)
                    .Map(pattern => Negate(Operation(node, like.kind.Text.ToLowerInvariant(), value, pattern))),
                node),
            LikeListTestContext =>
                throw source.Error(test, "INVALID_SQL_SYNTAX", "LIKE ANY and LIKE ALL need a pattern."),
            LikeTestContext { kind.Type: SqlLexer.RLIKE or SqlLexer.REGEXP } like =>
                Negate(Operation(node, "rlike", value, Build(like.value()))),
            LikeTestContext like =>
                Negate(Operation(
                    node, like.kind.Text.ToLowerInvariant(), [value, Build(like.value()), .. Escape(like)])),
            IsTestContext { kind.Type: SqlLexer.NULL } => Operation(node, isNegated ? "isnotnull" : "isnull", value),
            IsTestContext { kind.Type: SqlLexer.UNKNOWN } =>
                Operation(node, isNegated ? "isnotnull" : "isnull", Operation(node, "not", value)),
            IsTestContext truth => Negate(Operation(node, "<=>", value, Literal.Of(truth.kind.Type == SqlLexer.TRUE))),
            _ => Operation(node, "<=>", value, Build(((DistinctTestContext)test).value())) is var same && isNegated
                ? same
                : Operation(node, "not", same),
        };

        Expression Negate(Expression condition) => isNegated ? Operation(node, "not", condition) : condition;
    }

    private Seq<Expression> Escape(LikeTestContext like) => like.@string() is not { } escape ? []
        : source.Literals.Text(escape) is { Length: 1 } character ? [Literal.Of(character)]
        : throw source.Error(escape, "INVALID_ESC", "The escape of LIKE must be one character.");

    private string Symbol(OperatorContext symbol)
    {
        var text = symbol.GetText().ToLowerInvariant();
        return source.At(symbol).Length == text.Length ? text : throw source.SyntaxError(symbol.Stop);
    }

    private static int Precedence(string symbol) => symbol switch
    {
        "*" or "/" or "%" or "div" => 6,
        "+" or "-" or "||" => 5,
        "<<" or ">>" or ">>>" => 4,
        "&" => 3,
        "^" => 2,
        "|" => 1,
        _ => 0,
    };

    private static Operation Binary(string symbol, Expression left, Expression right) => symbol switch
    {
        "||" => new("concat", [left, right]),
        "<>" or "!=" => new("not", [new Operation("=", [left, right])]),
        "==" => new("=", [left, right]),
        "!>" => new("<=", [left, right]),
        "!<" => new(">=", [left, right]),
        _ => new(symbol, [left, right]),
    };

    private Expression Apply(PostfixContext postfix, Expression value) => (postfix, value) switch
    {
        (FieldAccessContext field, ColumnName column) => new ColumnName([.. column.Parts, field.anyName().Unquoted()])
        {
            IsQuoted = field.Stop.Type == SqlLexer.QUOTED_NAME,
        },
        (FieldAccessContext field, _) =>
            new ExtractionSyntax([value, Literal.Of(field.anyName().Unquoted())], IsDotted: true),
        (FieldStarContext star, ColumnName column) =>
            new Star(column.Parts, Build(star.starExcept()?.qualifiedNames())),
        (SubscriptContext subscript, _) =>
            new ExtractionSyntax([value, Build(subscript.expression())], IsDotted: false),
        (CastSuffixContext cast, _) => new CastSyntax([value], source.Types.Build(cast.dataType())),
        (CollateContext collate, _) =>
            new Operation("collate", [value, Literal.Of(TypeBuilder.CollationName(collate.qualifiedName()))]),
        (VariantPathContext path, _) => new Operation("variant_get", [value, Literal.Of(VariantPath(path))]),
        _ => throw source.SyntaxError(postfix.Stop),
    };

    private string VariantPath(VariantPathContext path) => "$" + string.Concat(path.children.Select(step => step switch
    {
        AnyNameContext name => $".{name.Unquoted()}",
        PathIndexContext index => index.@string() is { } key ? $"['{source.Literals.Text(key)}']" : index.GetText(),
        _ => "",
    }));

    public Seq<ColumnName> Build(QualifiedNamesContext? names) =>
        names is null
            ? []
            : [.. names.qualifiedName().Select(name => new ColumnName(name.Parts()) { Position = source.At(name) })];

    private Expression Build(PrimaryContext primary) => primary switch
    {
        NumberLiteralContext number => source.Literals.Number(number, isNegative: false),
        ParenthesizedContext group when group.selectItems().selectItem() is [{ ChildCount: 1 } only] => Build(only),
        _ => BuildUnplaced(primary) with { Position = source.At(primary) },
    };

    private Expression BuildUnplaced(PrimaryContext primary) => primary switch
    {
        ColumnContext column =>
            new ColumnName([column.Unquoted()]) { IsQuoted = column.Start.Type == SqlLexer.QUOTED_NAME },
        CallContext call => source.Calls.Build(call),
        StringLiteralContext text => Literal.Of(source.Literals.Text(text.@string())),
        KeywordLiteralContext { Start.Type: SqlLexer.NULL } => Literal.Null(DataTypes.Null),
        KeywordLiteralContext => Literal.Of(primary.Start.Type == SqlLexer.TRUE),
        IntervalLiteralContext interval => source.Literals.Interval(interval),
        TypedLiteralContext typed => source.Literals.Typed(typed),
        ParameterContext marker => source.Marker(marker),
        StarContext star => new Star([], Build(star.starExcept()?.qualifiedNames())),
        CaseContext choice => Build(choice),
        CastContext cast =>
            new CastSyntax([Build(cast.expression())], source.Types.Build(cast.dataType()), cast.CAST() is null),
        ExistsContext exists => new SubquerySyntax(SubqueryKind.Exists, source.Queries.Build(exists.query()), []),
        SubqueryContext subquery => new SubquerySyntax(SubqueryKind.Scalar, source.Queries.Build(subquery.query()), []),
        PositionContext position => new CallSyntax(["position"], [.. position.value().Select(Build)]),
        _ => new CallSyntax(["struct"], Build(((ParenthesizedContext)primary).selectItems())),
    };

    private CaseSyntax Build(CaseContext choice)
    {
        var parts = choice.expression().Where(part => part != choice.subject).Select(Build).ToArray();
        if (BuildOptional(choice.subject) is { } subject)
        {
            for (var i = 0; i + 1 < parts.Length; i += 2)
            {
                parts[i] = Operation(choice, "=", subject, parts[i]);
            }
        }

        return new CaseSyntax(new(parts));
    }
}
