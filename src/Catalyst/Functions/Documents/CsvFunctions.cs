using System.Runtime.CompilerServices;
using System.Text;
using Frames.Columnar.Kernels;
using Frames.Columnar.Options;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>One line of CSV to and from a struct.</summary>
internal static class CsvFunctions
{
    private static readonly Option[] Options =
    [
        .. CsvOptions.All,
        CsvOptions.StrayQuotes.Unheeded("functions do as STOP_AT_DELIMITER says", way => way is "STOP_AT_DELIMITER"),
    ];

    public static Function[] Declare() =>
    [
        new("from_csv(csv string!, schema any, options any?)",
            "Reads a line of CSV as a struct. What does not fit the schema is null.",
            example: "from_csv('1;x', 'a INT, b INT', map('sep', ';'))", result: """{"a":1,"b":null}""",
            FromCsv),

        new("to_csv(expr struct, options any?) -> string",
            "Writes a struct as a line of CSV.",
            example: "to_csv(struct(1, 'a,b'))", result: "1,\"a,b\"",
            ToCsv),

        new("schema_of_csv(const csv string!, options any?) -> string",
            "The schema that a line of CSV suggests.",
            example: "schema_of_csv('1,2.5')", result: "STRUCT<_c0: INT, _c1: DOUBLE>",
            SchemaOf),
    ];

    private static Call FromCsv(FunctionCall call)
    {
        var type = (StructType)DocumentOptions.Schema(call);
        var options = new DocumentOptions(call, 2, Options, forParsing: true);
        if (type.Fields.FirstOrDefault(field => field.DataType.Physical.IsNested()) is { } nested)
        {
            throw call.Error("UNSUPPORTED_DATATYPE", $"cannot read the type {nested.DataType.Sql}");
        }

        return call.Returning(type).Written(parts => $"from_csv({parts[0]})")
            .KernelPerTask(options.PerTask(() =>
            {
                options.RequireReadable(type);
                return () => new Reader(options, type).Run;
            }));
    }

    /// <summary>The usual spellings of the words that the options have for NaN and the infinities.</summary>
    private static (byte[] Word, byte[] Usual)[] NonFiniteWords(FormatOptions options) =>
    [
        (Encoding.UTF8.GetBytes(options.Get(CsvOptions.NaN) ?? "NaN"), [.. "NaN"u8]),
        (Encoding.UTF8.GetBytes(options.Get(CsvOptions.PositiveInfinity) ?? "Inf"), [.. "Infinity"u8]),
        (Encoding.UTF8.GetBytes(options.Get(CsvOptions.NegativeInfinity) ?? "-Inf"), [.. "-Infinity"u8]),
    ];

    private static Call ToCsv(FunctionCall call)
    {
        var options = new DocumentOptions(call, 1, Options, forParsing: false);
        return call.Written(parts => $"to_csv({parts[0]})").KernelPerTask(options.PerTask(() => () =>
        {
            var writer = new Writer(options);
            return input => input.MapText(writer.Append);
        }));
    }

    private static Call SchemaOf(FunctionCall call)
    {
        var options = new DocumentOptions(call, 1, Options, forParsing: true).Checked();
        var words = NonFiniteWords(options.Given);
        var lines = new CsvLines(options.Given, forParsing: true);
        using var reader = lines.OpenReader();
        var fields = Enumerable.Range(0, lines.Cut(reader, Utf8Text.Encode(DocumentOptions.Sample(call))))
            .Select(i => new StructField(
                $"_c{i}",
                lines.TryGetValue(reader, i, out var cell) ? Infer(Utf8Text.Decode(cell)) : DataTypes.String));
        return call.With(call[0]).Returns(InferredTypes.Describe(new StructType(fields)));

        DataType Infer(string cell) => options.Parse(cell, DataTypes.Long) is null
            && words.Any(word => Utf8Text.Decode(word.Word) == cell)
            ? DataTypes.Double
            : options.Infer(
                cell,
                DataTypes.Integer,
                DataTypes.Long,
                cell.AsSpan().ContainsAny(".eE") ? null : InferredTypes.Decimal(cell));
    }

    private sealed class Reader(DocumentOptions options, StructType type)
    {
        private readonly CsvLines _lines = new(options.Given, forParsing: true);
        private readonly (byte[] Word, byte[] Usual)[] _words = NonFiniteWords(options.Given);
        private readonly bool[] _isCorrupt = [.. type.Fields.Select(options.IsCorruptColumn)];

        [MethodImpl(Hot.Loop)]
        public ColumnVector Run(KernelCall call)
        {
            var (results, malformed) = (new VectorBuilder(type, call.Arena, call.RowCount), new List<int>());
            using var reader = _lines.OpenReader();
            for (var row = 0; row < call.RowCount; row++)
            {
                if (call[0].IsNull(row))
                {
                    results.AppendNull();
                    continue;
                }

                var (count, next, fits) = (_lines.Cut(reader, call[0].Get<StringView>(row).Span), 0, true);
                for (var i = 0; i < _isCorrupt.Length; i++)
                {
                    var column = results.Children[i];
                    if (_isCorrupt[i] || next++ >= count || !_lines.TryGetValue(reader, next - 1, out var cell))
                    {
                        column.AppendNull();
                    }
                    else if (!options.TryAppend(column, column.Type is FloatType or DoubleType ? Usual(cell) : cell))
                    {
                        column.AppendNull();
                        fits = false;
                    }
                }

                results.EndRow();
                if (!fits || next != count)
                {
                    malformed.Add(row);
                }
            }

            return options.WithMalformed(results.Build(), malformed, call);
        }

        private ReadOnlySpan<byte> Usual(ReadOnlySpan<byte> cell)
        {
            foreach (var (word, usual) in _words)
            {
                if (cell.SequenceEqual(word))
                {
                    return usual;
                }
            }

            return cell;
        }
    }

    private sealed class Writer(DocumentOptions options)
    {
        private readonly CsvLines _lines = new(options.Given, forParsing: false);
        private readonly Utf8Builder _cell = new();

        [MethodImpl(Hot.Loop)]
        public Utf8Builder Append(Row row, Utf8Builder text)
        {
            var (fields, at) = (row.Vector(0).Storage.Children, row.Vector(0).StorageRow(row.Index));
            for (var i = 0; i < fields.Length; i++)
            {
                if (fields[i].IsNull(at))
                {
                    _lines.AppendNull(text, i);
                }
                else
                {
                    _cell.Clear();
                    Spell(fields[i], at);
                    _lines.Append(text, _cell.Written, i);
                }
            }

            return text;
        }

        /// <summary>A nested value is laid out as by a cast, with the options' spellings.</summary>
        [MethodImpl(Hot.Loop)]
        private void Spell(ColumnVector column, int row)
        {
            if (!column.Physical.IsNested())
            {
                options.Append(_cell, column, row);
                return;
            }

            var isStruct = column.Type is StructType;
            var parts = isStruct ? new(0, column.Children.Length) : column.Get<ListView>(row);
            _cell.Append(column.Type is ArrayType ? '[' : '{');
            for (var at = parts.Offset; at < parts.End; at++)
            {
                _cell.Append(',', at > parts.Offset ? 1 : 0);
                SpellPart(column.Children[isStruct ? at : 0], isStruct ? row : at, isSpaced: at > parts.Offset);
                if (column.Type is MapType)
                {
                    _cell.Append(" ->"u8);
                    SpellPart(column.Children[1], at, isSpaced: true);
                }
            }

            _cell.Append(column.Type is ArrayType ? ']' : '}');
        }

        private void SpellPart(ColumnVector column, int row, bool isSpaced)
        {
            _cell.Append(' ', isSpaced && !(column.IsNull(row) && _lines.NullValue.IsEmpty) ? 1 : 0);
            if (column.IsNull(row))
            {
                _cell.Append(_lines.NullValue);
            }
            else
            {
                Spell(column, row);
            }
        }
    }
}
