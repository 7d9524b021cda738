using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Columnar.Text;

namespace Frames.Catalyst.Functions;

/// <summary>Casts that are written as functions, and functions about types and collations.</summary>
internal static class ConversionFunctions
{
    public static Function[] Declare() =>
    [
        Casting("boolean", DataTypes.Boolean, "'yes'", "true"),
        Casting("tinyint", DataTypes.Byte, "7.9", "7"),
        Casting("smallint", DataTypes.Short, "7.9", "7"),
        Casting("int", DataTypes.Integer, "'42'", "42"),
        Casting("bigint", DataTypes.Long, "'42'", "42"),
        Casting("float", DataTypes.Float, "3", "3.0"),
        Casting("double", DataTypes.Double, "'1e9'", "1.0E9"),
        Casting("decimal", new DecimalType(10, 0), "2.5", "3"),
        Casting("string", DataTypes.String, "array(1, 2)", "[1, 2]"),
        Casting("binary", DataTypes.Binary, "'abc'", "abc"),
        Casting("date", DataTypes.Date, "'2024-2-9'", "2024-02-09"),
        Casting("time", DataTypes.Time, "'8:30'", "08:30:00"),
        Casting("timestamp", null, "'2024-2-9'", "2024-02-09 00:00:00"),

        new("typeof(expr any) -> string",
            "The name of a value's type.",
            example: "typeof(1.50)", result: "decimal(3,2)",
            call => call.Returns(call[0].Type.SimpleString)),

        new("collate(expr string, const collation any)",
            "A string that compares by the named collation.",
            example: "'a' COLLATE UTF8_LCASE = 'A'", result: "true",
            Collate),

        new("collation(expr string) -> string",
            "The full name of a string's collation.",
            example: "collation('a')", result: "SYSTEM.BUILTIN.UTF8_BINARY",
            call => call.Returns(
                call[0].Type == CollationCoercion.Indeterminate ? "null" : $"SYSTEM.BUILTIN.{call.Collation.Name}")),
    ];

    private static Call Collate(FunctionCall call)
    {
        var name = call.Constant(1) as string ?? throw call.Mismatch("needs the name of a collation");
        return call.With(call[0])
            .Returning(new StringType(Collation.Parse(name).Name))
            .Written(text => $"collate({text}, {name})")
            .Kernel(input => input[0].WithType(input.ResultType), NullRule.Propagates);
    }

    private static Function Casting(string name, DataType? type, string argument, string result) => new(
        $"{name}(expr any)", $"Casts a value to {type?.Sql ?? "TIMESTAMP"}.", $"{name}({argument})", result,
        call => call.Context.ExplicitCast(call[0], type ?? call.Context.TimestampType).Shown(operand => operand[0]));
}
