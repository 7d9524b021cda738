using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Functions.Numbers;

/// <summary>Powers, logarithms, trigonometry and the like, on doubles.</summary>
internal static class MathFunctions
{
    private const string Amount = "double|year_month|day_time";

    public static Function[] Declare() =>
    [
        new("pi() -> double",
            "The number π.",
            example: "pi()", result: "3.141592653589793",
            call => call.Returns(Math.PI)),

        new("e() -> double",
            "Euler's number.",
            example: "e()", result: "2.718281828459045",
            call => call.Returns(Math.E)),

        Unary("sqrt", "The square root.", "sqrt(2.25)", "1.5", Math.Sqrt),
        Unary("cbrt", "The cube root.", "cbrt(-8)", "-2.0", CubeRoot),
        Unary("exp", "e to a power.", "exp(0)", "1.0", Math.Exp),
        Unary("expm1", "e to a power, less 1, accurate near 0.", "expm1(1e-20)", "1.0E-20", ExpMinusOne),
        Unary("sin", "The sine of an angle in radians.", "sin(pi() / 2)", "1.0", Math.Sin),
        Unary("cos", "The cosine.", "cos(pi())", "-1.0", Math.Cos),
        Unary("tan", "The tangent.", "tan(0)", "0.0", Math.Tan),
        Unary("cot", "The cotangent.", "cot(0)", "Infinity", x => 1 / Math.Tan(x)),
        Unary("sec", "The secant.", "sec(pi())", "-1.0", x => 1 / Math.Cos(x)),
        Unary("csc", "The cosecant.", "csc(pi() / 2)", "1.0", x => 1 / Math.Sin(x)),
        Unary("asin", "The inverse sine.", "asin(1)", "1.5707963267948966", Math.Asin),
        Unary("acos", "The inverse cosine.", "acos(-1)", "3.141592653589793", Math.Acos),
        Unary("atan", "The inverse tangent.", "atan(1)", "0.7853981633974483", Math.Atan),
        Unary("sinh", "The hyperbolic sine.", "round(sinh(1), 4)", "1.1752", Math.Sinh),
        Unary("cosh", "The hyperbolic cosine.", "round(cosh(1), 4)", "1.5431", Math.Cosh),
        Unary("tanh", "The hyperbolic tangent.", "tanh(100)", "1.0", Math.Tanh),
        Unary("asinh", "The inverse hyperbolic sine.", "round(asinh(1), 4)", "0.8814", Math.Asinh),
        Unary("acosh", "The inverse hyperbolic cosine.", "round(acosh(2), 4)", "1.317", Math.Acosh),
        Unary("atanh", "The inverse hyperbolic tangent.", "atanh(1)", "Infinity", Math.Atanh),
        Unary("degrees", "Radians in degrees.", "degrees(pi() / 2)", "90.0", x => x * (180 / Math.PI)),
        Unary("radians", "Degrees in radians.", "radians(90)", "1.5707963267948966", x => x * (Math.PI / 180)),
        Unary("rint", "The nearest whole number; the even one in a tie.", "rint(2.5)", "2.0", Math.Round),
        Logarithm("ln", "The natural logarithm.", "ln(e())", "1.0", Math.Log),
        Logarithm("log10", "The logarithm to base 10.", "log10(1000)", "3.0", Math.Log10),
        Logarithm("log2", "The logarithm to base 2.", "log2(0)", "NULL", x => Math.Log(x) / Math.Log(2)),
        Logarithm(
            "log1p",
            "The natural logarithm of 1 plus a number, accurate near 0.",
            "log1p(1e-20)",
            "1.0E-20",
            LogOfOnePlus,
            above: -1),
        Logarithm("log", "The natural logarithm.", "log(1)", "0.0", Math.Log),

        new("log(base double, expr double) -> double",
            "The logarithm to a base.",
            example: "log(2, 8)", result: "3.0",
            call => call.Value<double>(row =>
                row.Double(0) <= 0 || row.Double(1) <= 0 ? null : Math.Log(row.Double(1)) / Math.Log(row.Double(0)))),

        new("pow power(base double, exponent double) -> double",
            "A number to a power.",
            example: "pow(2, 10)", result: "1024.0",
            call => call.Value(row => Power(row.Double(0), row.Double(1)))),

        new("atan2(y double, x double) -> double",
            "The angle of the point (x, y).",
            example: "atan2(0, -1)", result: "3.141592653589793",
            call => call.Value(row => Math.Atan2(row.Double(0) + 0.0, row.Double(1) + 0.0))),

        new("hypot(x double, y double) -> double",
            "The distance of the point (x, y) from the origin.",
            example: "hypot(5, 12)", result: "13.0",
            call => call.Value(row => double.Hypot(row.Double(0), row.Double(1)))),

        new("signum sign(expr double|year_month|day_time) -> double",
            "-1, 0 or 1, by the sign.",
            example: "signum(-3)", result: "-1.0",
            call => call[0].Type is DoubleType
                ? call.Map<double, double, Applying>(new(x => Sign(x), double.NaN))
                : call.Value(row => Sign(row.Long(0)))),

        new("factorial(expr int) -> bigint",
            "The factorial of a number from 0 to 20, or else null.",
            example: "factorial(6)", result: "720",
            call => call.Value(row => Factorial(row.Int(0)))),

        new($"width_bucket(expr {Amount}, min {Amount}, max {Amount}, buckets bigint) -> bigint",
            "The number of a value's bucket among equal ones. Values outside get 0 or one more than the last.",
            example: "width_bucket(35, 0, 100, 10)", result: "4",
            WidthBucket),
    ];

    private static Function Unary(
        string name, string description, string example, string result, Func<double, double> function) =>
        new($"{name}(expr double) -> double", description, example, result,
            call => call.Map<double, double, Applying>(new(function, double.NaN)));

    private static Function Logarithm(
        string name,
        string description,
        string example,
        string result,
        Func<double, double> function,
        double above = 0) =>
        new($"{name}(expr double) -> double", description + " It is null where that does not exist.", example, result,
            call => call.Kernel(input => input.Map<double, double, Applying>(new(function, above))));

    private static double Number(Row row, int i) => row.Vector(i).Type is DoubleType ? row.Double(i) : row.Long(i);

    private static double Sign(double x) => x == 0 || double.IsNaN(x) ? x : Math.CopySign(1, x);

    private static long? Factorial(int n) => n is < 0 or > 20 ? null : n == 0 ? 1 : n * Factorial(n - 1);

    private static Call WidthBucket(FunctionCall call)
    {
        var kinds = Enumerable.Range(0, 3).Where(i => !call.IsUntypedNull(i)).Select(i => call[i].Type.GetType());
        return call.Require(kinds.Distinct().Count() <= 1, "needs a value and bounds of one kind")
            .Value(row => Bucket(Number(row, 0), Number(row, 1), Number(row, 2), row.Long(3)));
    }

    // Java differs from IEEE 754 where the base is 1 or -1 and the exponent is not finite.
    private static double Power(double x, double y) =>
        Math.Abs(x) == 1 && !double.IsFinite(y) ? double.NaN : Math.Pow(x, y);

    // One Newton step with an exact residual corrects the last bit, which the C library gets wrong even for 27.
    private static double CubeRoot(double x)
    {
        var root = Math.Cbrt(x);
        var square = root * root;
        var residual = Math.FusedMultiplyAdd(square, root, -x) + Math.FusedMultiplyAdd(root, root, -square) * root;
        return double.IsNormal(x) ? root - residual / (3 * square) : root;
    }

    // These two cancel the rounding error of the naive formula by dividing by it.
    private static double ExpMinusOne(double x)
    {
        var power = Math.Exp(x);
        return Math.Abs(x) > 0.5 ? power - 1 : power == 1 ? x : (power - 1) * x / Math.Log(power);
    }

    private static double LogOfOnePlus(double x)
    {
        var sum = 1 + x;
        return Math.Abs(x) > 0.5 ? Math.Log(sum) : sum == 1 ? x : Math.Log(sum) * x / (sum - 1);
    }

    private static long? Bucket(double value, double min, double max, long buckets)
    {
        if (buckets is <= 0 or long.MaxValue || double.IsNaN(value) || min == max || !double.IsFinite(min)
            || !double.IsFinite(max))
        {
            return null;
        }

        (value, min, max) = min < max ? (value, min, max) : (-value, -min, -max);
        return value < min ? 0 : value >= max ? buckets + 1 : (long)(buckets * (value - min) / (max - min)) + 1;
    }

    /// <summary>Applies a function, and gives null for values up to a bound.</summary>
    private readonly struct Applying(Func<double, double> function, double nullUpTo) : IOperation<double, double>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in double value, out double result)
        {
            result = function(value);
            return !(value <= nullUpTo);
        }
    }
}
