using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace Frames.Core.Closures;

/// <summary>
/// The fields that a delegate's method can read, found in its IL. The compiler keeps all captured variables of a scope
/// in one object, and reaches a class's members through <c>this</c>. With this, only those that are used travel.
/// </summary>
/// <remarks>
/// The compiler's objects are only ever used through their fields. The user's <c>this</c> is followed over the
/// evaluation stack, and into the methods that are called on it. If it goes anywhere else, all of it is needed.
/// </remarks>
internal sealed class FieldUsage
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic
            | BindingFlags.DeclaredOnly;

    private static readonly ConcurrentDictionary<MethodInfo, FieldUsage> Known = new();

    private readonly HashSet<(Module, int)> _fields = [];
    private readonly HashSet<(Module, int)> _methods = [];
    private readonly Queue<MethodBase> _pending = new();
    private bool _thisEscapes;

    private FieldUsage(MethodInfo method)
    {
        Follow(method);
        while (_pending.TryDequeue(out var next))
        {
            Scan(next);
        }
    }

    public static FieldUsage Of(MethodInfo method) => Known.GetOrAdd(method, key => new FieldUsage(key));

    /// <summary>
    /// Whether a field leads to more of the same scope: an outer closure, <c>this</c>, or a shell's earlier line.
    /// </summary>
    public static bool IsLink(FieldInfo field) =>
        field.Name == "<>4__this" || field.Name.StartsWith("CS$<>8__locals", StringComparison.Ordinal)
        || field.Name.StartsWith("<Submission#", StringComparison.Ordinal);

    /// <summary>Whether an object of a type can do without the fields that are not used.</summary>
    public bool CanTrim(Type type) => IsGenerated(type) || !_thisEscapes;

    public bool Reads(FieldInfo field) => _fields.Contains((field.Module, field.MetadataToken));

    private static bool IsGenerated(Type? type) => type?.Name is ['<', ..];

    private void Follow(MethodBase method)
    {
        if (_methods.Add((method.Module, method.MetadataToken)))
        {
            _pending.Enqueue(method);
        }
    }

    private void Scan(MethodBase method)
    {
        if (method.GetMethodBody() is null)
        {
            _thisEscapes = true;
            return;
        }

        if (method.GetCustomAttribute<StateMachineAttribute>()?.StateMachineType is { } machine)
        {
            Array.ForEach(machine.GetMethods(Declared), Follow);
        }

        // For each value on the stack, whether it is the user's this.
        List<bool> stack = [];
        Dictionary<int, bool[]> atTargets = [];
        HashSet<int> locals = [];
        foreach (var instruction in Instruction.Read(method))
        {
            if (atTargets.Remove(instruction.Offset, out var joined))
            {
                stack = [.. joined.Select((isThis, i) => isThis || stack.ElementAtOrDefault(i))];
            }

            Step(instruction, stack, locals, hasThis: !method.IsStatic && !IsGenerated(method.DeclaringType));
            foreach (var target in instruction.Targets.Where(_ => stack.Count > 0))
            {
                atTargets[target] =
                [
                    .. stack.Select((isThis, i) =>
                        isThis || (atTargets.GetValueOrDefault(target)?.ElementAtOrDefault(i) ?? false))
                ];
            }

            if (instruction.Code.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw)
            {
                stack.Clear();
            }
        }
    }

    private void Step(Instruction instruction, List<bool> stack, HashSet<int> locals, bool hasThis)
    {
        var (code, member) = (instruction.Code, instruction.Member);
        var onTop = stack is [.., true];
        var count = Math.Min(stack.Count, instruction.Pops);
        var popped = stack[^count..];
        stack.RemoveRange(stack.Count - count, count);
        var pushesThis = false;
        if (member is FieldInfo field)
        {
            if (code != OpCodes.Stfld)
            {
                _fields.Add((field.Module, field.MetadataToken));
            }

            pushesThis = IsLink(field) && !IsGenerated(field.FieldType);
            _thisEscapes |= onTop && (code == OpCodes.Stsfld || (code == OpCodes.Stfld && !IsLink(field)));
        }
        else if (member is MethodBase callee)
        {
            Call(code, callee, popped, onTop);
        }
        else if (instruction.Local is { } local)
        {
            pushesThis = locals.Contains(local);
            if (count == 1 && onTop)
            {
                locals.Add(local);
            }
        }
        else
        {
            pushesThis = (code == OpCodes.Ldarg_0 && hasThis) || (code == OpCodes.Dup && onTop);
            _thisEscapes |= popped.Contains(true) && code != OpCodes.Dup && code != OpCodes.Pop;
        }

        stack.AddRange(Enumerable.Repeat(pushesThis, instruction.Pushes));
    }

    private void Call(OpCode code, MethodBase callee, List<bool> arguments, bool isThisOnTop)
    {
        var isCreation = code == OpCodes.Newobj;
        var isOnThis = code == OpCodes.Ldftn ? isThisOnTop : !isCreation && arguments is [true, ..];
        var isKnown = !callee.IsStatic
            && (!callee.IsVirtual || callee.IsFinal || code == OpCodes.Call || code == OpCodes.Ldftn);
        if (IsGenerated(callee.DeclaringType) || callee.Name is ['<', ..] || (isOnThis && isKnown))
        {
            Follow(callee);
        }

        // A new delegate's target is used only by its method, which was followed when its address was taken.
        var isReceiverSafe = isCreation ? callee.DeclaringType!.IsAssignableTo(typeof(Delegate)) : isKnown;
        _thisEscapes |= arguments.Skip(isReceiverSafe ? 1 : 0).Contains(true)
            || (code == OpCodes.Ldftn && isThisOnTop && callee.IsStatic);
    }
}
