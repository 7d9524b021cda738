using Frames.Catalyst.Functions;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>
/// Makes one sum serve several that differ by constants: <c>sum(x + c)</c> is <c>sum(x) + c * count(x)</c>. In ANSI
/// mode the constant is still added to the extreme value, so that an overflow stays an error. That leaves out BIGINT in
/// ANSI mode, whose plain sum could overflow alone, and narrower types otherwise, which wrap before they are summed.
/// </summary>
internal sealed class FactorSums : Rule
{
    /// <summary>With a larger one, its product with the count could overflow.</summary>
    private const long LargestConstant = 1 << 20;

    public override Plan Apply(Plan plan) =>
        plan.TransformUp(node => node is Aggregate { Aggregates.Count: > 2 } aggregate ? Factor(aggregate) : node);

    private static Plan Factor(Aggregate aggregate)
    {
        var shifted = aggregate.Aggregates.Select(Shifted.Of).OfType<Shifted>()
            .GroupBy(sum => (sum.Value, sum.Sum.Filter)).Where(same => same.Count() > 2).SelectMany(same => same)
            .ToDictionary(sum => sum.Result.Id);
        if (shifted.Count == 0)
        {
            return aggregate;
        }

        var calls = aggregate.Aggregates.Where(call => !shifted.ContainsKey(call.Id)).ToList();
        var results = aggregate.Output.Map(column =>
            shifted.GetValueOrDefault(column.Id)?.From(ColumnFor).As(column) ?? column);
        return new Project(results, aggregate with { Aggregates = [.. calls] });

        ColumnRef ColumnFor(AggregateCall call)
        {
            if (!calls.Exists(known => known.Child == call))
            {
                calls.Add(new(call, call.Function.Name));
            }

            return calls.First(known => known.Child == call).ToColumn();
        }
    }

    private sealed record Shifted(Alias Result, AggregateCall Sum, Call Shift, Expression Value, long Constant)
    {
        public static Shifted? Of(Alias result) =>
            result.Child is AggregateCall { Function: { Name: "sum", IsUserCode: false }, IsDistinct: false } sum
            && sum.Arguments is [Call { Function.Name: "+" or "-", Type: IntegralType } shift]
            && shift is { Function.Variant: bool isAnsi, Arguments: [var value, Literal { Value: { } constant }] }
            && Convert.ToInt64(constant, null) is >= -LargestConstant and <= LargestConstant and var number
            && value.Type == shift.Type && value.IsDeterministic && isAnsi != shift.Type is LongType
                ? new(result, sum, shift, value, shift.Function.Name == "+" ? number : -number)
                : null;

        public Expression From(Func<AggregateCall, ColumnRef> columnFor)
        {
            var isAnsi = (bool)Shift.Function.Variant!;
            var binding = new BindingContext(new FramesConf().Set(BindingContext.AnsiEnabled.Key, $"{isAnsi}"));
            var total = binding.Call(
                "+",
                columnFor(Sum with { Arguments = [Value] }),
                binding.Call("*", Over("count"), Literal.Of(Constant)));
            return !isAnsi ? total : CaseWhen.If(
                new IsNotNull(Shift with { Arguments = [Over(Constant < 0 ? "min" : "max"), Shift.Arguments[1]] }),
                total,
                Literal.Null(total.Type));

            ColumnRef Over(string function) =>
                columnFor((AggregateCall)binding.Call(function, Value) with { Filter = Sum.Filter });
        }
    }
}
