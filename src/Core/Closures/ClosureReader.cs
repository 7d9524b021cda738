using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Core.Serialization;

namespace Frames.Core.Closures;

/// <summary>
/// Reads what <see cref="ClosureWriter"/> wrote. That runs the sender's code, so the sender must be trusted.
/// </summary>
internal sealed class ClosureReader
{
    private readonly ByteReader _input;
    private readonly List<MemberInfo> _members = [];
    private readonly object?[] _objects;
    private readonly Func<object>?[] _makers;

    private ClosureReader(ByteReader input)
    {
        _input = input;
        _objects = new object?[input.ReadCount() + 1];
        _makers = new Func<object>?[_objects.Length];
        for (var id = 1; id < _objects.Length; id++)
        {
            ReadHeader(id);
        }

        while (input.ReadCount() is > 0 and var id)
        {
            Fill(_objects[id]!);
        }
    }

    /// <summary>The root. The visitor, if there is one, sees every object that was copied.</summary>
    public static T Read<T>(byte[] bytes, Action<object>? visit = null)
    {
        using var input = new ByteReader(new MemoryStream(bytes));
        var reader = new ClosureReader(input);
        foreach (var copy in visit is null ? [] : reader._objects.OfType<object>())
        {
            visit!(copy);
        }

        return (T)reader.Get(1)!;
    }

    // Functions and recipes need other objects, so they are made when they are first needed.
    private object? Get(int id) => _objects[id] ??= _makers[id]?.Invoke();

    private void ReadHeader(int id)
    {
        switch (_input.Read<NodeKind>())
        {
            case NodeKind.Text:
                _objects[id] = _input.ReadString();
                break;
            case NodeKind.Member:
                _objects[id] = ReadMember<MemberInfo>();
                break;
            case NodeKind.Singleton:
                _objects[id] = ReadMember<FieldInfo>().GetValue(null);
                break;
            case NodeKind.Recipe:
                var recipe = _input.ReadCount();
                _makers[id] = () => ((Func<object>)Get(recipe)!)();
                break;
            case NodeKind.Delegate:
                var (type, method, target) = (ReadMember<Type>(), ReadMember<MethodInfo>(), _input.ReadCount());
                _makers[id] = () => Delegate.CreateDelegate(type, Get(target), method);
                break;
            case NodeKind.Array:
                var arrayType = ReadMember<Type>();
                _objects[id] = Array.CreateInstanceFromArrayType(
                    arrayType, [.. Enumerable.Range(0, arrayType.GetArrayRank()).Select(_ => _input.ReadCount())]);
                break;
            case NodeKind.Plain:
                _objects[id] = ReadPlain(TypeLayout.Of(ReadMember<Type>()));
                break;
            default:
                _objects[id] = RuntimeHelpers.GetUninitializedObject(ReadMember<Type>());
                break;
        }
    }

    private void Fill(object target)
    {
        if (target is not Array array)
        {
            foreach (var field in TypeLayout.Of(target.GetType()).Fields)
            {
                if (ReadSlot(field.FieldType) is { } value)
                {
                    field.SetValue(target, value);
                }
            }

            return;
        }

        var item = TypeLayout.Of(array.GetType().GetElementType()!);
        if (item.IsPlain)
        {
            var bytes = ClosureWriter.BytesOf(array, item);
            _input.ReadBytes(bytes.Length).CopyTo(bytes);
            return;
        }

        var position = new int[array.Rank];
        for (var i = 0; i < array.Length; i++)
        {
            array.SetValue(ReadSlot(item.Type), position);
            for (var axis = array.Rank - 1; axis >= 0 && ++position[axis] == array.GetLength(axis); axis--)
            {
                position[axis] = 0;
            }
        }
    }

    private object? ReadSlot(Type declared)
    {
        if (_input.Read<byte>() == ClosureWriter.Absent)
        {
            return null;
        }

        if (!declared.IsValueType)
        {
            return Get(_input.ReadCount());
        }

        var layout = TypeLayout.Of(Nullable.GetUnderlyingType(declared) ?? declared);
        if (layout.IsPlain)
        {
            return ReadPlain(layout);
        }

        var box = RuntimeHelpers.GetUninitializedObject(layout.Type);
        Fill(box);
        return box;
    }

    private object ReadPlain(TypeLayout layout) =>
        RuntimeHelpers.Box(ref MemoryMarshal.GetReference(_input.ReadBytes(layout.Size)), layout.Type.TypeHandle)!;

    private T ReadMember<T>()
        where T : MemberInfo
    {
        var number = _input.ReadCount();
        if (number == 0)
        {
            _members.Add(MemberNames.Resolve(_input.ReadString()!));
        }

        return (T)_members[number == 0 ? ^1 : number - 1];
    }
}
