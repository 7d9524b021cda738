namespace Frames.Catalyst.Functions;

/// <summary>How Spark writes calls in the names of columns.</summary>
internal static class CallNames
{
    /// <summary>A function's name. Spark has most of the mathematical ones in capitals.</summary>
    public static string Printed(string name) => name switch
    {
        "pi" or "e" or "sqrt" or "cbrt" or "exp" or "expm1" or "power" or "hypot" or "signum" or "ceil" or "floor"
            or "log" or "log10" or "log2" or "log1p" or "degrees" or "radians" or "sin" or "cos" or "tan" or "cot"
            or "sec" or "csc" or "asin" or "acos" or "atan" or "atan2" or "sinh" or "cosh" or "tanh" or "asinh"
            or "acosh" or "atanh" or "rlike" or "regexp" or "regexp_like" => name.ToUpperInvariant(),
        "to_varchar" => "to_char",
        "dateadd" => "date_add",
        _ => name,
    };

    /// <summary>Notes how the query wrote a call, if it became a node with another name or other operands.</summary>
    public static Expression WithSpelling(this Expression bound, FunctionCall call)
    {
        var differs = bound switch
        {
            CaseWhen or Coalesce or Literal => true,
            AggregateCall => call.Count > 0 || call.Name != "count",
            And or Comparison => call.Name is "between" or "equal_null",
            _ => call.Name is "typeof" or "collation" or "uniform" or "try_add" or "try_multiply",
        };
        return differs ? bound with { Spelling = nameOf => Spell(call, nameOf) } : bound;
    }

    private static string Spell(FunctionCall call, Func<Expression, string> nameOf)
    {
        var hidesFlag = call.Function.Clauses.HasFlag(Clauses.NullTreatment);
        var (request, arguments) = (call.Request, call.Arguments[..(hidesFlag ? 1 : call.Count)].Map(nameOf));
        if (call.Name == "if")
        {
            return $"(IF({arguments}))";
        }

        var keys = request.WithinGroup.Map(key => call.Name switch
        {
            "listagg" or "string_agg" => nameOf(key),

            // Spark's name for mode has the direction the wrong way round.
            _ => nameOf(key.Child) + (key.Ascending == (call.Name == "mode") ? " DESC" : ""),
        });
        return $"{call.Name}({(request.IsDistinct ? "DISTINCT " : "")}{arguments})"
            + (keys.IsEmpty ? "" : $" WITHIN GROUP (ORDER BY {keys})")
            + (request.Filter is { } filter ? $" FILTER (WHERE {nameOf(filter)})" : "");
    }
}
