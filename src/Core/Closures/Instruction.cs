using System.Reflection;
using System.Reflection.Emit;

namespace Frames.Core.Closures;

/// <summary>One instruction of a method's IL.</summary>
/// <param name="Offset">Where it starts.</param>
/// <param name="Code">What it does.</param>
/// <param name="Member">The field or method that it names.</param>
/// <param name="Local">The local variable that it loads or stores.</param>
/// <param name="Targets">Where it may branch to.</param>
internal sealed record Instruction(int Offset, OpCode Code, MemberInfo? Member, int? Local, int[] Targets)
{
    private const byte TwoByteLead = 0xFE;

    private static readonly Dictionary<short, OpCode> Codes =
        typeof(OpCodes).GetFields().Select(member => (OpCode)member.GetValue(null)!).ToDictionary(code => code.Value);

    public int Pops => Code.StackBehaviourPop switch
    {
        StackBehaviour.Pop0 => 0,
        StackBehaviour.Varpop when Member is MethodBase callee =>
            callee.GetParameters().Length + (callee.IsStatic || Code == OpCodes.Newobj ? 0 : 1),
        StackBehaviour.Varpop => int.MaxValue,

        // The other behaviours are named for their operands, as in Popref_popi.
        var named => named.ToString().Count('_') + 1,
    };

    public int Pushes => Code.StackBehaviourPush switch
    {
        StackBehaviour.Push0 => 0,
        StackBehaviour.Push1_push1 => 2,
        StackBehaviour.Varpush when Member is not MethodInfo callee || callee.ReturnType == typeof(void) => 0,
        _ => 1,
    };

    public static IEnumerable<Instruction> Read(MethodBase method)
    {
        var il = method.GetMethodBody()!.GetILAsByteArray()!;
        var typeArguments = method.DeclaringType?.GetGenericArguments();
        var methodArguments = method.IsGenericMethod ? method.GetGenericArguments() : null;
        for (int offset = 0, next; offset < il.Length; offset = next)
        {
            var code = Codes[il[offset] == TwoByteLead ? (short)((TwoByteLead << 8) | il[offset + 1]) : il[offset]];
            var at = offset + code.Size;
            var end = next = at + OperandSize(code, il, at);
            var member = code.OperandType is OperandType.InlineField or OperandType.InlineMethod
                ? method.Module.ResolveMember(BitConverter.ToInt32(il, at), typeArguments, methodArguments)
                : null;
            int[] targets = code.OperandType switch
            {
                OperandType.ShortInlineBrTarget => [end + (sbyte)il[at]],
                OperandType.InlineBrTarget => [end + BitConverter.ToInt32(il, at)],
                OperandType.InlineSwitch =>
                    [.. Enumerable.Range(1, ((end - at) / 4) - 1)
                        .Select(i => end + BitConverter.ToInt32(il, at + (4 * i)))],
                _ => [],
            };
            yield return new Instruction(offset, code, member, LocalOf(code, il, at), targets);
        }
    }

    private static int? LocalOf(OpCode code, byte[] il, int at) => code.Name!.Split('.') switch
    {
        ["ldloc" or "stloc" or "ldloca", "s"] => il[at],
        ["ldloc" or "stloc", [var digit]] => digit - '0',
        ["ldloc" or "stloc" or "ldloca"] => BitConverter.ToUInt16(il, at),
        _ => null,
    };

    private static int OperandSize(OpCode code, byte[] il, int at) => code.OperandType switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(il, at)),
        _ => 4,
    };
}
