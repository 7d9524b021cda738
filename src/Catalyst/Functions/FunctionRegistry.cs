using Frames.Catalyst.Functions.Aggregates;
using Frames.Catalyst.Functions.Collections;
using Frames.Catalyst.Functions.Documents;
using Frames.Catalyst.Functions.Hashes;
using Frames.Catalyst.Functions.Numbers;
using Frames.Catalyst.Functions.Operators;
using Frames.Catalyst.Functions.Strings;
using Frames.Catalyst.Functions.Temporal;

namespace Frames.Catalyst.Functions;

internal static class FunctionRegistry
{
    /// <summary>The families, with the most used first, since a search declares each family that it passes.</summary>
    public static IReadOnlyList<FunctionFamily> Families { get; } =
    [
        new("Arithmetic", ArithmeticOperators.Declare),
        new("Predicates", PredicateFunctions.Declare),
        new("Aggregates", BasicAggregates.Declare, areAggregates: true),
        new("Conditionals", ConditionalFunctions.Declare),
        new("Parts of dates and times", FieldFunctions.Declare),
        new("Strings", StringFunctions.Declare),
        new("Patterns", PatternFunctions.Declare),
        new("Rounding", RoundingFunctions.Declare),
        new("Window functions", WindowFunctions.Declare),
        new("Conversions", ConversionFunctions.Declare),
        new("Date arithmetic", DateArithmeticFunctions.Declare),
        new("Making dates, times and intervals", MakeFunctions.Declare),
        new("Date text, zones and epochs", DateConversionFunctions.Declare),
        new("Mathematics", MathFunctions.Declare),
        new("Searching strings", SearchFunctions.Declare),
        new("Collections", CollectionFunctions.Declare),
        new("Arrays", ArrayFunctions.Declare),
        new("Maps", MapFunctions.Declare),
        new("Generators", GeneratorFunctions.Declare),
        new("Higher-order functions", LambdaFunctions.Declare),
        new("Statistics", StatisticalAggregates.Declare, areAggregates: true),
        new("Collecting aggregates", CollectingAggregates.Declare, areAggregates: true),
        new("Percentiles", PercentileAggregates.Declare, areAggregates: true),
        new("Bits", BitFunctions.Declare),
        new("Bitmap aggregates", BitFunctions.DeclareAggregates, areAggregates: true),
        new("Formatting", FormatFunctions.Declare),
        new("Encodings", EncodingFunctions.Declare),
        new("Words", WordFunctions.Declare),
        new("Hashes and ciphers", HashFunctions.Declare),
        new("Session and chance", SessionFunctions.Declare),
        new("Time windows", TimeWindowFunctions.Declare),
        new("Sketches", SketchAggregates.Declare, areAggregates: true),
        new("Reading sketches", () => [SketchAggregates.TopEstimate()]),
        new("JSON", JsonFunctions.Declare),
        new("CSV", CsvFunctions.Declare),
        new("Variants", VariantFunctions.Declare),
        new("Variant aggregates", VariantFunctions.DeclareAggregates, areAggregates: true),
        new("XML", XmlFunctions.Declare),
        new("URLs", UrlFunctions.Declare),
        new("Vectors", VectorFunctions.Declare),
        new("Vector aggregates", VectorFunctions.DeclareAggregates, areAggregates: true),
    ];

    /// <summary>Every name, alias and symbol.</summary>
    public static IEnumerable<string> Names =>
        Families.SelectMany(family => family.Functions).SelectMany(function => function.Names).Distinct();

    /// <summary>The overloads of a name, in any case, or null if there is no such function.</summary>
    public static Function[]? Find(string name) => FamilyOf(name)?.Find(name);

    public static bool IsAggregate(string name) => FamilyOf(name) is { AreAggregates: true };

    public static Expression Bind(FunctionRequest request, BindingContext context) => FunctionBinder.Bind(
        Find(request.Name)
            ?? throw new FramesException("UNRESOLVED_ROUTINE", $"There is no function named {request.Name}."),
        request with { Name = request.Name.ToLowerInvariant() },
        context);

    private static FunctionFamily? FamilyOf(string name) =>
        Families.FirstOrDefault(family => family.Find(name) is not null);
}
