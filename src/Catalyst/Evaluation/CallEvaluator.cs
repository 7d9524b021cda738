using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Evaluation;

/// <summary>Calls a kernel. A lambda's body reads the batch's columns, and after them its parameters.</summary>
internal sealed class CallEvaluator(
    Kernel kernel, DataType type, Evaluator[] arguments, Evaluator[] lambdas, KernelEnvironment environment) : Evaluator
{
    // An argument after a null one must raise no error. Leaving its rows out has a cost, so that starts at an error.
    private bool _skipsNullRows;

    public QueryPosition? Position { get; init; }

    /// <summary>Whether a null argument makes the result null.</summary>
    public bool PropagatesNulls { get; init; }

    public override ColumnVector Evaluate(Batch batch, Arena arena)
    {
        var values = new ColumnVector[arguments.Length];
        for (var i = 0; i < values.Length; i++)
        {
            try
            {
                values[i] = arguments[i].Evaluate(batch, arena);
            }
            catch (FramesException) when (PropagatesNulls && !_skipsNullRows && MayHaveNulls(values.AsSpan(..i)))
            {
                _skipsNullRows = true;
                return Evaluate(batch, arena);
            }

            if (_skipsNullRows && WithoutNullRows(values[i], batch, arena) is { } result)
            {
                return result;
            }
        }

        return Call(values, batch, arena);
    }

    private static bool MayHaveNulls(ReadOnlySpan<ColumnVector> values) =>
        values is [var first, .. var rest] && (first.MayHaveNulls || MayHaveNulls(rest));

    /// <summary>The result, computed only where an argument is not null; or null if that is everywhere.</summary>
    private unsafe ColumnVector? WithoutNullRows(ColumnVector argument, Batch batch, Arena arena)
    {
        var valid = Booleans.Validity(argument, arena);
        var count = valid == null ? batch.RowCount : Bitmap.CountSet(valid, batch.RowCount);
        if (count == batch.RowCount)
        {
            return null;
        }

        var branching = new Branching(batch, arena);
        if (count > 0)
        {
            branching.Take(valid, rows => Evaluate(batch.Select(rows, arena), arena));
        }

        return branching.Finish(type, ColumnVector.Nulls(type, batch.RowCount - count, arena));
    }

    private ColumnVector Call(ColumnVector[] values, Batch batch, Arena arena)
    {
        var call = new KernelCall(values, batch.RowCount, type, arena)
        {
            Environment = environment,
            Lambdas = lambdas.Length == 0 ? [] : Bind(batch),
        };

        try
        {
            return kernel(call);
        }
        catch (FramesException error) when (Locate(error))
        {
            throw;
        }
    }

    private LambdaBody[] Bind(Batch batch) => Array.ConvertAll<Evaluator, LambdaBody>(lambdas, body =>
        (arena, rows, parameters) =>
            body.Evaluate(batch.Select(rows, arena).Beside(new(rows.Count, parameters)), arena));

    /// <summary>Notes where in the query an error arose, as it passes.</summary>
    private bool Locate(FramesException error)
    {
        error.Position ??= Position;
        return false;
    }
}
