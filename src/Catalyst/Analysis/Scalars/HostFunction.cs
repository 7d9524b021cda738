using Frames.Catalyst.Functions;

namespace Frames.Catalyst.Analysis.Scalars;

/// <summary>A function that the application wrote in C#.</summary>
/// <param name="Name">Its name in plans and in the names of columns.</param>
/// <param name="IsAggregate">Whether binding it gives an <see cref="AggregateCall"/>.</param>
/// <param name="Bind">Checks and casts resolved arguments, and makes the call.</param>
internal sealed record HostFunction(
    string Name, bool IsAggregate, Func<Seq<Expression>, BindingContext, Expression> Bind);
