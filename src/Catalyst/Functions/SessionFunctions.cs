using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions.Hashes;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions;

/// <summary>Functions of the session, of the task and of chance, and those that raise errors.</summary>
internal static class SessionFunctions
{
    private const string Seed = "seed any?";
    private const string Alphanumerics = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

    public static Function[] Declare() =>
    [
        new("current_catalog() -> string",
            "The current catalog.",
            example: "current_catalog()", result: "spark_catalog",
            call => call.Returns(call.Context.CurrentCatalog)),

        new("current_database current_schema() -> string",
            "The current database.",
            example: "current_database()", result: "default",
            call => call.Returns(call.Context.CurrentDatabase)),

        new("current_path() -> string",
            "Where functions are looked for, in order.",
            example: "current_path() LIKE '%.default'", result: "true",
            call => call.Returns(
                $"system.builtin,system.session,{call.Context.CurrentCatalog}.{call.Context.CurrentDatabase}")),

        new("current_user user session_user() -> string",
            "The name of the user who runs the process.",
            example: "current_user() = user()", result: "true",
            call => call.Returns(Environment.UserName)),

        new("version() -> string",
            "The version of Frames.",
            example: "version() RLIKE '^[0-9]+[.][0-9]+'", result: "true",
            call => call.Returns(typeof(SessionFunctions).Assembly.GetName().Version!.ToString(3))),

        new("spark_partition_id() -> int",
            "The number of the row's partition.",
            example: "spark_partition_id()", result: "0",
            call => Varying(call, () => input => input.Repeat(input.Environment.PartitionId))),

        new("monotonically_increasing_id() -> bigint",
            "A unique number: the partition times 2^33, plus the row's place in it.",
            example: "monotonically_increasing_id()", result: "0",
            call => Varying(call, () =>
            {
                var count = 0L;
                return input => input.MapValues<long>(_ => ((long)input.Environment.PartitionId << 33) + count++);
            })),

        new("input_file_name() -> string",
            "The file that the row came from, or the empty string.",
            example: "length(input_file_name())", result: "0",
            call => Varying(call, () => input => input.Repeat(input.Environment.InputFile))),

        new($"rand random({Seed}) -> double",
            "A random number from 0 up to 1.",
            example: "rand(0)", result: "0.7604953758285915",
            call => Chance(call, 0, (input, random) =>
                input.MapValues<double>(_ => random.NextDouble(), seesNulls: true))),

        new($"randn({Seed}) -> double",
            "A random number from the standard normal distribution.",
            example: "randn(0)", result: "1.6034991609278433",
            call => Chance(call, 0, (input, random) =>
                input.MapValues<double>(_ => random.NextGaussian(), seesNulls: true))),

        new($"uniform(const min numeric, const max numeric, {Seed})",
            "A random number between two bounds, in their type.",
            example: "uniform(10, 20, 0)", result: "17",
            Uniform),

        new($"randstr(const length int, {Seed}) -> string",
            "Random letters and digits.",
            example: "length(randstr(8))", result: "8",
            RandomString),

        new($"uuid({Seed}) -> string",
            "A random version 4 UUID.",
            example: "length(uuid())", result: "36",
            Uuids),

        new($"shuffle(elements array, {Seed}) -> elements [boxed]",
            "The elements in a random order.",
            example: "sort_array(shuffle(array(2, 1)))", result: "[1,2]",
            call => Chance(
                call,
                1,
                (input, random) => input.MapObjects(row => row.Items(0).OrderBy(_ => random.NextDouble()).ToArray()),
                NullRule.Custom)),

        new("raise_error(message string) -> void",
            "Fails the query.",
            example: "if(true, 1, raise_error('unreachable'))", result: "1",
            call => call.SeeingNulls().Boxed(row => throw Raised(row[0]))),

        new("assert_true(condition boolean, message string?) -> void",
            "Fails the query unless a condition is true.",
            example: "assert_true(1 < 2)", result: "NULL",
            call => call.SeeingNulls().Kernel(input => AssertTrue(input, call))),
    ];

    private static Call RandomString(FunctionCall call)
    {
        var length = (int?)call.Constant(0) ?? 0;
        return length < 0
            ? throw call.InvalidValue("LENGTH", "needs a length of 0 or more")
            : Chance(call, 1, (input, random) =>
                input.MapText((_, text) => RandomText(text, length, random), seesNulls: true));
    }

    private static ColumnVector AssertTrue(KernelCall input, FunctionCall call)
    {
        for (var index = 0; index < input.RowCount; index++)
        {
            var row = new Row(input.Arguments, index);
            if (row.IsNull(0) || !row.Bool(0))
            {
                throw Raised(row.Count > 1 ? row[1] : $"'{call[0]}' is not true!");
            }
        }

        return input.Repeat(null);
    }

    private static FramesException Raised(object? message) => new("USER_RAISED_EXCEPTION", (string?)message ?? "null");

    private static Call Varying(FunctionCall call, Func<Kernel> create, NullRule nulls = NullRule.Never)
    {
        var bound = call.KernelPerTask(create, nulls);
        return bound with { Function = bound.Function with { IsDeterministic = false } };
    }

    private static Call Chance(
        FunctionCall call,
        int seedArgument,
        Func<KernelCall, XorShiftRandom, ColumnVector> draw,
        NullRule nulls = NullRule.Never)
    {
        // As in Spark, each round of a recursion adds one to a given seed. A drawn seed keeps clear of the partitions'.
        var (seed, roundStep) = (SeedOf(call, seedArgument), seedArgument < call.Count ? 1 : 1L << 32);
        return Varying(call, () =>
        {
            XorShiftRandom? random = null;
            return input => draw(input, random ??= new(
                unchecked(seed + input.Environment.PartitionId + (input.Environment.Round * roundStep))));
        }, nulls);
    }

    // The seed is fixed when the query is bound, so that a task that is run again gives the same rows.
    private static long SeedOf(FunctionCall call, int argument) => call.Arguments.ElementAtOrDefault(argument) switch
    {
        null => Random.Shared.NextInt64(),
        { IsFoldable: false } => throw call.Error("SEED_EXPRESSION_IS_UNFOLDABLE", "needs a constant as its seed"),
        { Type: IntegerType or LongType or NullType } =>
            Convert.ToInt64(call.Constant(argument), CultureInfo.InvariantCulture),
        _ => throw call.Mismatch("needs an INT or BIGINT as its seed"),
    };

    private static Expression Uniform(FunctionCall call)
    {
        var context = call.Context;
        var min = context.ImplicitCast(call[0], DataTypes.Double);
        var max = context.ImplicitCast(call[1], DataTypes.Double);
        var drawn = context.Call(
            "+", min, context.Call("*", context.Call("-", max, min), context.Call("rand", call.Arguments[2..])));
        return context.ImplicitCast(drawn, context.WiderType(call[0].Type, call[1].Type)!);
    }

    private static Utf8Builder RandomText(Utf8Builder text, int length, XorShiftRandom random)
    {
        foreach (ref var next in text.Extend(length))
        {
            next = (byte)Alphanumerics[Math.Abs(random.Next(32) % Alphanumerics.Length)];
        }

        return text;
    }

    // The generator of rand has too few states to keep billions of ids apart, so each id is a hash of its row's place.
    private static Call Uuids(FunctionCall call)
    {
        var seed = SeedOf(call, 0);
        return Varying(call, () =>
        {
            var count = 0L;
            return input => input.MapText(
                (_, text) => AppendUuid(text, seed, input.Environment, count++), seesNulls: true);
        });
    }

    private static Utf8Builder AppendUuid(Utf8Builder text, long seed, KernelEnvironment place, long row)
    {
        Span<byte> bytes = stackalloc byte[16];
        XxHash128.Hash(MemoryMarshal.AsBytes<long>([seed, place.PartitionId + (place.Round << 32), row]), bytes);
        (bytes[7], bytes[8]) = ((byte)(bytes[7] & 0x0F | 0x40), (byte)(bytes[8] & 0x3F | 0x80));
        new Guid(bytes).TryFormat(text.Extend(36), out _);
        return text;
    }
}
