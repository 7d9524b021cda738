using Frames.Catalyst.Coercion;

namespace Frames.Catalyst.Functions;

/// <summary>
/// The parameters and result in a function's header, such as
/// <c>substring substr(str string|binary, pos int, len int = 1) -> str</c>. The result is a type or the parameter
/// whose type it has; without one, the function works it out. See <see cref="Parameter"/> for the rest.
/// </summary>
internal sealed class Signature
{
    private readonly string? _result;
    private readonly int _required;

    public Signature(string header)
    {
        var parts = header[(header.IndexOf('(') + 1)..].Split(" -> ");
        Parameters =
            Array.ConvertAll(parts[0][..^1].Split(", ", StringSplitOptions.RemoveEmptyEntries), Parameter.Parse);
        _result = parts.Length > 1 ? parts[1] : null;
        _required = Array.FindLastIndex(Parameters, parameter => parameter.IsRequired) + 1;
    }

    public Parameter[] Parameters { get; }

    /// <summary>The numbers of arguments that it takes, in words.</summary>
    public string Arity => Repeats ? $"{_required} or more"
        : _required == Parameters.Length ? $"{_required}"
        : $"{_required} to {Parameters.Length}";

    private bool Repeats => Parameters is [.., { Repeats: true }];

    public Parameter this[int argument] => Parameters[Math.Min(argument, Parameters.Length - 1)];

    public bool Takes(int count) => count >= _required && (Repeats || count <= Parameters.Length);

    /// <summary>The arguments, followed by the defaults of those that were left out.</summary>
    public Seq<Expression> WithDefaults(Seq<Expression> arguments)
    {
        while (arguments.Count < Parameters.Length && Parameters[arguments.Count].Default is { } value)
        {
            arguments = [.. arguments, value];
        }

        return arguments;
    }

    public DataType? ResultType(Seq<Expression> arguments, BindingContext context) => _result switch
    {
        null => null,
        "session_timestamp" => context.TimestampType,
        _ => TypeNamed(_result, arguments),
    };

    private DataType TypeNamed(string name, Seq<Expression> arguments)
    {
        var index = Array.FindIndex(Parameters, parameter => parameter.Name == name);
        return index >= 0 ? arguments[index].Type
            : name is ['a', 'r', 'r', 'a', 'y', '<', .. var element, '>'] ? new ArrayType(TypeNamed(element, arguments))
            : TypeClass.Named(name).Default;
    }
}
