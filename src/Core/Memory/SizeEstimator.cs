using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using Frames.Core.Serialization;

namespace Frames.Core.Memory;

/// <summary>
/// Estimates the managed heap that values hold. It samples arrays, and visits a bounded number of objects, so its cost
/// is bounded whatever the value, cycles included. An object that is shared counts each time that it is met.
/// </summary>
internal abstract class SizeEstimator
{
    protected const int ObjectHeader = 16;
    protected const int MaxVisits = 2048;

    private static readonly ConcurrentDictionary<Type, SizeEstimator> _byType = new();

    /// <summary>The bytes on the heap that a value refers to, without the slot that holds the value itself.</summary>
    public static long Of<T>(T value) => Of(value, MaxVisits);

    /// <summary>The bytes of some items, their slots included, judged from a few that are spread evenly.</summary>
    public static long OfAll<T>(ReadOnlySpan<T> items, int samples = 128) => OfAll(items, samples, MaxVisits * samples);

    internal static long Of<T>(T value, int visits)
    {
        if (!RuntimeHelpers.IsReferenceOrContainsReferences<T>())
        {
            return 0;
        }

        return typeof(T).IsValueType
            ? FieldwiseEstimator<T>.Instance.OfFields(ref value, visits)
            : value switch
            {
                null => 0,
                string text => Align(ObjectHeader + 6 + 2L * text.Length),
                _ => visits == 0 ? ObjectHeader : _byType.GetOrAdd(value.GetType(), Create).OfObject(value, visits - 1),
            };
    }

    protected static long OfAll<T>(ReadOnlySpan<T> items, int samples, int visits)
    {
        long sampled = 0;
        var count = RuntimeHelpers.IsReferenceOrContainsReferences<T>() ? Math.Min(samples, items.Length) : 0;
        for (var i = 0; i < count; i++)
        {
            sampled += Of(items[(int)((2L * i + 1) * items.Length / (2 * count))], visits / count);
        }

        return (long)items.Length * Unsafe.SizeOf<T>() + (long)((double)sampled / Math.Max(1, count) * items.Length);
    }

    protected static long Align(long size) => (size + 7) & ~7;

    protected abstract long OfObject(object value, int visits);

    private static SizeEstimator Create(Type type) => type.IsSZArray && !Fields.IsPointer(type.GetElementType()!)
        ? Fields.Instantiate<SizeEstimator>(typeof(ArrayEstimator<>), [type.GetElementType()!])
        : Fields.Instantiate<SizeEstimator>(typeof(FieldwiseEstimator<>), [type]);

    private sealed class ArrayEstimator<T> : SizeEstimator
    {
        protected override long OfObject(object value, int visits) =>
            Align(ObjectHeader + 8 + OfAll<T>((T[])value, samples: 16, visits));
    }

    private sealed class FieldwiseEstimator<T> : SizeEstimator
    {
        private readonly IField<T>[] _references;
        private readonly long _size;

        public FieldwiseEstimator()
        {
            // What a function or a type refers to belongs to the program, not to the data.
            var fields = typeof(T).IsAssignableTo(typeof(Delegate)) || typeof(T).IsAssignableTo(typeof(MemberInfo))
                ? []
                : Fields.Of(typeof(T))
                    .Where(field => !Fields.IsPointer(field.FieldType))
                    .Select(field =>
                        Fields.Instantiate<IField<T>>(typeof(Field<,>), [typeof(T), field.FieldType], field))
                    .ToArray();
            _size = Align(ObjectHeader + Math.Max(8, fields.Sum(field => field.Size)));
            _references = Array.FindAll(fields, field => field.HoldsReferences);
        }

        public static FieldwiseEstimator<T> Instance { get; } = new();

        public long OfFields(ref T value, int visits)
        {
            long size = 0;
            foreach (var field in _references)
            {
                size += field.Of(ref value, visits / _references.Length);
            }

            return size;
        }

        protected override long OfObject(object value, int visits)
        {
            var typed = (T)value;
            return _size + (value is Array grid ? grid.LongLength * sizeof(long) : OfFields(ref typed, visits));
        }
    }

    private interface IField<TOwner>
    {
        int Size { get; }

        bool HoldsReferences { get; }

        long Of(ref TOwner owner, int visits);
    }

    private sealed class Field<TOwner, TField>(FieldInfo info) : IField<TOwner>
    {
        private readonly FieldAccessor<TOwner, TField> _access = Fields.Accessor<TOwner, TField>(info);

        public int Size => Unsafe.SizeOf<TField>();

        public bool HoldsReferences => RuntimeHelpers.IsReferenceOrContainsReferences<TField>();

        public long Of(ref TOwner owner, int visits) => SizeEstimator.Of(_access(ref owner), visits);
    }
}
