using Frames.Catalyst.Coercion;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions;

/// <summary>SQL's order and equality for the boxed values of one type, with its collations.</summary>
internal sealed class SqlComparer(Func<object?, object?> key) : IComparer<object?>, IEqualityComparer<object?>
{
    public static SqlComparer For(DataType type) => new(CollationCoercion.KeyFunction(type));

    public int Compare(object? x, object? y) => ValueComparer.Instance.Compare(key(x), key(y));

    public new bool Equals(object? x, object? y) => Compare(x, y) == 0;

    public int GetHashCode(object? obj) => ValueComparer.Instance.GetHashCode(key(obj));
}
