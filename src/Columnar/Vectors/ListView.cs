namespace Frames.Columnar.Vectors;

/// <summary>
/// One array or map: a range of rows in its vector's children. As in Arrow's list views, ranges may overlap and come
/// in any order, so selecting rows never copies elements. Children may hold rows that no range covers.
/// </summary>
internal readonly record struct ListView(int Offset, int Length)
{
    public int End => Offset + Length;
}
