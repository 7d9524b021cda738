namespace Frames.Catalyst.Functions;

/// <summary>Changes to calls that are bound already.</summary>
internal static class BoundCalls
{
    /// <summary>Marks a call with what its kernel has captured, beyond its arguments, that sets it apart.</summary>
    public static Call Tagged(this Call call, object? variant) =>
        call with { Function = call.Function with { Variant = variant } };

    /// <summary>Sets how a call is written in column names and plans.</summary>
    public static Expression Shown(this Expression bound, Func<Seq<string>, string> notation) =>
        bound is Call call ? call with { Function = call.Function with { Notation = notation } } : bound;
}
