using Frames.Catalyst.Expressions;
using Frames.Columnar.Memory;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Scans;

/// <summary>
/// Applies a condition's conjuncts and some runtime filters one after the other, each to the rows that are left. Tests
/// that cannot fail go first, in the order of how much they have been dropping. The others keep the query's order, so
/// that one conjunct can guard the next.
/// </summary>
internal sealed class RowFilter
{
    /// <summary>The batches after which the tests are ranked again, since data often changes along a file.</summary>
    private const int Period = 32;

    private readonly Test[] _free;
    private readonly Test[] _ordered;
    private int _batches;

    public RowFilter(OperatorTask task, Seq<ColumnRef> input, Expression condition, Seq<RuntimeFilter> runtimeFilters)
    {
        var compiler = task.Compiler(input);
        var conjuncts = condition.Conjuncts().ToLookup(conjunct => conjunct.IsCheapAndSafe());
        _free =
        [
            // Conjuncts on the same columns, such as the two ends of a range, run as one.
            .. conjuncts[true].GroupBy(c => c.References.Distinct().ToSeq())
                .Select(same => Compile(Predicates.AllOf(same))),
            .. runtimeFilters.Select(filter => Runtime(filter, input.IndexOf(filter.Column))),
        ];
        _ordered = [.. conjuncts[false].Select(Compile)];

        Test Compile(Expression conjunct) => new(compiler.Compile(conjunct).Select, isOptional: false);

        Test Runtime(RuntimeFilter filter, int column)
        {
            var test = filter.Test(task);
            return new((batch, arena) => test(batch[column], arena), isOptional: true);
        }
    }

    public IEnumerable<Batch> Apply(OperatorTask task, IEnumerable<Batch> batches) => task.Compute(batches, batch =>
    {
        var phase = _batches++ % Period;
        if (phase <= 2)
        {
            Rank(forgets: phase == 0);
        }

        return Apply(_free, batch, task.Scratch) is { } some ? Apply(_ordered, some, task.Scratch) : null;
    }).OfType<Batch>();

    private static Batch? Apply(Test[] tests, Batch batch, Arena scratch)
    {
        foreach (var test in tests)
        {
            if (test.IsUseless)
            {
                continue;
            }

            var passed = test.Run(batch, scratch);
            if (passed.Count == 0)
            {
                return null;
            }

            batch = passed.Count == batch.RowCount ? batch : batch.Select(passed, scratch);
        }

        return batch;
    }

    private void Rank(bool forgets)
    {
        Array.Sort(_free, (a, b) => a.PassRate.CompareTo(b.PassRate));
        if (forgets)
        {
            Array.ForEach(_free, test => test.Forget());
        }
    }

    private sealed class Test(Func<Batch, Arena, Selection> select, bool isOptional)
    {
        private long _seen;
        private long _passed;

        public double PassRate => (_passed + 1.0) / (_seen + 2.0);

        /// <summary>A runtime filter that drops next to nothing rests until the next ranking.</summary>
        public bool IsUseless => isOptional && _seen >= Batch.TargetRows && PassRate > 0.8;

        public Selection Run(Batch batch, Arena scratch)
        {
            var passed = select(batch, scratch);
            _seen += batch.RowCount;
            _passed += passed.Count;
            return passed;
        }

        public void Forget() => (_seen, _passed) = (0, 0);
    }
}
