using Frames.Catalyst.Analysis.Scopes;

namespace Frames.Catalyst.Analysis.Scalars;

/// <summary>
/// Pads the operands of a comparison of CHAR columns and constants to one length, so trailing spaces do not count.
/// </summary>
internal static class CharPadding
{
    public static Seq<Expression> Apply(string operation, Seq<Expression> operands, Scope scope)
    {
        var declared = scope.Environment.Analyzer.Declarations;
        if (declared.Count == 0 || operation is not ("=" or "<=>" or "<" or "<=" or ">" or ">=" or "in" or "between")
            || operands.All(operand => operand is Literal))
        {
            return operands;
        }

        var lengths = operands.Map<int?>(operand => operand switch
        {
            ColumnRef column => (declared.GetValueOrDefault(column.Id)?.Type as CharType)?.Length,
            OuterRef outer => (declared.GetValueOrDefault(outer.Column.Id)?.Type as CharType)?.Length,
            Literal { Value: string text } => text.EnumerateRunes().Count(),
            Literal { Value: null } => 0,
            _ => null,
        });
        return lengths.Contains(null) || lengths.Max() is not { } longest
            ? operands
            : [.. operands.Select((operand, i) =>
                lengths[i] == longest ? operand : scope.Binding.Call("rpad", operand, Literal.Of(longest)))];
    }
}
