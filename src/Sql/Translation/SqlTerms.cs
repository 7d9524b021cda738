using Frames.Catalyst.Analysis.Scalars;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Kernels;
using Frames.Columnar.Time;
using Frames.Columnar.Types;
using Frames.Sql.Codecs;
using Frames.Sql.Udfs;

namespace Frames.Sql.Translation;

/// <summary>
/// Builds the SQL for translated C#. Functions are bound under fixed settings, so that C#'s meaning does not depend on
/// the session's, nor on what functions it has registered.
/// </summary>
internal static class SqlTerms
{
    private static readonly BindingContext Checked = Context(ansi: true);
    private static readonly BindingContext Unchecked = Context(ansi: false);

    public static Term Constant<T>(T value) => Constant(value, typeof(T))!;

    /// <summary>A constant, or null if its type has no SQL form.</summary>
    public static Term? Constant(object? value, Type type) => value switch
    {
        null => Null(type),
        decimal => new(type, ClrValues.ToLiteral(value), MayBeNull: false),
        DateTime { Kind: not DateTimeKind.Unspecified } instant =>
            Constant(new DateTime(instant.Ticks), type)! with { Instant = instant },
        _ => CodecFactory.Find(type) is { } codec ? new(type, codec.ToLiteral(value), MayBeNull: false) : null,
    };

    public static Term Null(Type type) =>
        new(
            type,
            Literal.Null(CodecFactory.Find(type)?.Type is { } own and not DecimalType ? own : DataTypes.Null),
            MayBeNull: true);

    /// <summary>A function or operator that is null where an argument is, and fails on overflow.</summary>
    public static Term Call(Type type, string function, params Term[] arguments) =>
        Apply(type, arguments, values => Checked.Call(function, values));

    /// <summary>An operator on integers that wraps around on overflow.</summary>
    public static Term Wrapping(Type type, string function, params Term[] arguments) =>
        Apply(type, arguments, values => Unchecked.Call(function, values));

    public static CallSyntax Aggregate(string function, Term[] arguments) =>
        Syntax(arguments, new(function, IsAggregate: true, (values, _) => Checked.Call(function, values)));

    /// <summary>A conversion to the SQL type of a C# type. Integers become decimals with no fraction.</summary>
    public static Term Cast(Term value, Type type, bool isChecked = true) => Apply(type, [value], values =>
    {
        var (source, target) = (values[0], CodecFactory.For(type).Type);
        target = target is DecimalType && source.Type is IntegralType
            ? new DecimalType(source.Type is LongType ? 20 : 10, 0)
            : target;
        return (isChecked ? Checked : Unchecked).ImplicitCast(source, target);
    });

    public static Term IsNotNull(Term value) => Test("isnotnull", value);

    public static Term Not(Term condition) => Call(typeof(bool), "not", condition);

    public static Term AllOf(IEnumerable<Term> conditions) =>
        conditions.DefaultIfEmpty(Constant(true)).Aggregate((left, right) => Call(typeof(bool), "and", left, right));

    /// <summary>A predicate that is never null.</summary>
    public static Term Test(string function, params Term[] arguments) =>
        Call(typeof(bool), function, SessionClocks.AsInstants(arguments) ?? arguments) with { MayBeNull = false };

    public static Term If(Term condition, Term then, Term otherwise) =>
        Call(then.Type, "if", condition, then, otherwise) with { MayBeNull = then.MayBeNull || otherwise.MayBeNull };

    public static Term Coalesce(Type type, Term value, Term otherwise) =>
        Call(type, "coalesce", value, otherwise) with { MayBeNull = otherwise.MayBeNull };

    /// <summary>The length of text in UTF-16 units, as .NET counts it.</summary>
    public static Term Utf16Length(Term text) => Apply(typeof(int), [text], values => new Call(
        new("utf16_length", DataTypes.Integer, () =>
            call => call.Map<StringView, int, CountUnits>(default))
        { Nulls = NullRule.Propagates },
        values));

    /// <summary>
    /// C# code that runs in the task. One that reads no column, such as a random draw, runs for each row.
    /// </summary>
    public static Term Compiled(Type type, RowFunction function, Term[] arguments) =>
        new(
            type,
            Syntax(arguments, UserCode.Scalar(function, isDeterministic: arguments.Length > 0)),
            RowFunction.OrNull(type) == type)
        { ClockZone = SessionClocks.ZoneOf(arguments) };

    /// <summary>
    /// Decimal arithmetic in SQL where that keeps every digit that the result could store, and else as C# code.
    /// </summary>
    public static Term ExactDecimal(Type type, string symbol, Term left, Term right, RowFunction inCSharp) =>
        Apply(type, [left, right], values =>
        {
            var native = Checked.Call(symbol, values);
            var (first, second) = (ScaleOf(values[0]), ScaleOf(values[1]));
            var needed =
                Math.Min(symbol == "*" ? first + second : Math.Max(first, second), ScalarCodecs.DefaultDecimal.Scale);
            return ScaleOf(native) >= needed
                ? native
                : UserCode.Scalar(inCSharp, isDeterministic: true).Bind(values, Checked);
        });

    private static int ScaleOf(Expression value) => (value.Type as DecimalType)?.Scale ?? 0;

    private static Term Apply(Type type, Term[] arguments, Func<Seq<Expression>, Expression> bind) => new(
        type,
        Syntax(SessionClocks.Convert(arguments), new("linq", IsAggregate: false, (values, _) => bind(values))),
        arguments.Any(argument => argument.MayBeNull))
    { ClockZone = SessionClocks.ZoneOf(arguments) };

    private static CallSyntax Syntax(Term[] arguments, HostFunction function) =>
        new([function.Name], [.. arguments.Select(argument => argument.Syntax)]) { Host = function };

    private static BindingContext Context(bool ansi) =>
        new(new FramesConf().Set(BindingContext.AnsiEnabled.Key, ansi ? "true" : "false")
            .Set(SessionZone.Id.Key, "UTC"));

    private readonly struct CountUnits : IOperation<StringView, int>
    {
        public bool Apply(in StringView value, out int result)
        {
            result = System.Text.Encoding.UTF8.GetCharCount(value.Span);
            return true;
        }
    }
}
