using Frames.Catalyst.Coercion;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions;

/// <summary>
/// What stands for the values of one type when a kernel compares or hashes them. Without a collation or a map among
/// them, that is the values themselves.
/// </summary>
internal sealed class ComparisonKeys(DataType type)
{
    private readonly ScalarFunction? _key = (CollationCoercion.Key(Literal.Null(type)) as Call)?.Function;

    public DataType Type => _key?.Type ?? type;

    /// <summary>The keys of a vector. They are flat if it is.</summary>
    public ColumnVector Of(ColumnVector values, Arena arena) => _key is null ? values
        : values.Length == 0 ? new VectorBuilder(Type, arena).Build()
        : _key.CreateKernel()(new KernelCall([values], values.Length, Type, arena)).Flatten(arena);
}
