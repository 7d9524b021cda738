using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Catalyst.Functions.Hashes;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>
/// HyperLogLog over Spark's hashes. A group gets its 2^bits registers of a byte with its first value, and they are its
/// state; until then that is null.
/// </summary>
/// <remarks>The top bits of a hash name a register, and states come from a sketch of the same size.</remarks>
internal sealed unsafe class DistinctSketch(int bits, Arena memory) : Accumulator
{
    private readonly GroupArray<nint> _registers = new(memory);

    private int Size => 1 << bits;

    public override void Resize(int groups) => _registers.Resize(groups);

    [MethodImpl(Hot.Loop)]
    public override void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch)
    {
        ColumnVector[] values = [arguments[0].Flatten(scratch)];
        for (var row = 0; row < groups.RowCount; row++)
        {
            if (Bitmap.IsValid(values[0].Validity, row))
            {
                var hash = ValueHasher.XxHash.Hash(new Row(values, row), 0, HashFunctions.Seed);
                var register = RegistersOf(groups.Ids.Rows[row]) + (hash >>> (64 - bits));
                *register = Math.Max(*register, (byte)(long.LeadingZeroCount((hash << bits) | (1L << (bits - 1))) + 1));
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    public override void Merge(ColumnVector states, GroupIds groups, Arena scratch)
    {
        for (var row = 0; row < groups.RowCount; row++)
        {
            if (states.IsNull(row))
            {
                continue;
            }

            // A last step past the end stays within the 64 bytes to which an arena rounds up.
            var registers = RegistersOf(groups[row]);
            fixed (byte* other = states.Get<StringView>(row).Span)
            {
                for (var i = 0; i < Size; i += Vector<byte>.Count)
                {
                    Vector.Max(Vector.Load(registers + i), Vector.Load(other + i)).Store(registers + i);
                }
            }
        }
    }

    public override ColumnVector States(int start, int count, Arena arena)
    {
        var states = ColumnVector.Allocate(DataTypes.Binary, count, arena);
        for (var i = 0; i < count; i++)
        {
            if (_registers[start + i] == 0)
            {
                states.SetNull(i, arena);
            }
            else
            {
                states.Values<StringView>()[i] = StringView.Over((byte*)_registers[start + i], Size);
            }
        }

        return states;
    }

    public override ColumnVector Results(int start, int count, Arena arena)
    {
        var results = ColumnVector.Allocate(DataTypes.Long, count, arena);
        for (var i = 0; i < count; i++)
        {
            results.Values<long>()[i] =
                _registers[start + i] == 0 ? 0 : Estimate(new((byte*)_registers[start + i], Size));
        }

        return results;
    }

    [MethodImpl(Hot.Loop)]
    private static long Estimate(Span<byte> registers)
    {
        double size = registers.Length, empty = registers.Count((byte)0), sum = 0;
        foreach (var register in registers)
        {
            sum += BitConverter.Int64BitsToDouble((1023L - register) << 52);
        }

        var raw = 0.7213 / (1 + 1.079 / size) * size * size / sum;
        return (long)Math.Round(empty > 0 && raw <= 2.5 * size ? size * Math.Log(size / empty) : raw);
    }

    [MethodImpl(Hot.Inline)]
    private byte* RegistersOf(int group)
    {
        var registers = _registers.Values + group;
        return (byte*)(*registers != 0 ? *registers : *registers = (nint)memory.AllocateZeroed<byte>(Size));
    }
}
